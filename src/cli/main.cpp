#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include "algebra/direct/tuning.h"
#include "cli/commands.h"

namespace {

// As it loads, OpenBLAS starts a thread for each core that it may use, and each waits for ever for its 128 MB under
// `ulimit -v`. That is before main, and before the environment can be set. So the libraries load on one core.
cpu_set_t given_cores;

void use_one_core() {
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof given_cores, &given_cores) != 0) return;
  cpu_set_t one{};
  CPU_SET(core, &one);
  sched_setaffinity(0, sizeof one, &one);
}

/// Newer versions take the first thread's memory as they load, too.
void prepare_loading() {
  constexpr std::size_t room = std::size_t{128 + 32} << 20U;
  void* trial = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) {
    constexpr std::string_view message =
        "error: out of memory at the start; raise the limit of 'ulimit -v' or of the job\n";
    std::ignore = write(STDERR_FILENO, message.data(), message.size());
    _exit(rodfsi::exit_simulation_failed);
  }
  munmap(trial, room);
  use_one_core();
}

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = prepare_loading;

}  // namespace

int main(int argc, char** argv) {
  if (CPU_COUNT(&given_cores) > 0) sched_setaffinity(0, sizeof given_cores, &given_cores);
  rodfsi::keep_freed_memory();
  return rodfsi::run_program({argv + 1, argv + argc});
}
