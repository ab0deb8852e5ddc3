#include <sched.h>

#include "cli/commands.h"
#include "cli/process.h"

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

[[gnu::used, gnu::section(".preinit_array")]] void (*const before_libraries)() = use_one_core;

}  // namespace

int main(int argc, char** argv) {
  if (CPU_COUNT(&given_cores) > 0) sched_setaffinity(0, sizeof given_cores, &given_cores);
  rodfsi::keep_freed_memory();
  return rodfsi::run_program({argv + 1, argv + argc});
}
