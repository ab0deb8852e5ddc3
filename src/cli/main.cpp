#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "algebra/blas.h"
#include "cli/commands.h"
#include "core/system/worker.h"

namespace {

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/// As it loads, OpenBLAS starts a thread for each core, and each waits for ever for its 128 MB if memory is limited.
/// Only its environment variable prevents that, so the program then starts again with it.
void restart_if_memory_is_limited(char** arguments) {
  if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA)) return;
  if (std::getenv("OPENBLAS_NUM_THREADS") != nullptr) return;
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  execv("/proc/self/exe", arguments);
}

}  // namespace

int main(int argc, char** argv) {
  restart_if_memory_is_limited(argv);
  // Each step takes and frees large vectors, and to hand them back to the system each time is slow.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  const rodfsi::OneBlasThread blas;
  // A closed pipe and a file that grows too large are then errors of writing.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  if (rodfsi::is_worker(argc, argv)) rodfsi::worker_command({argv + 2, argv + argc});
  return rodfsi::run_program({argv + 1, argv + argc});
}
