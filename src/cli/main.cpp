#include "cli/commands.h"
#include "cli/process.h"

int main(int argc, char** argv) {
  rodfsi::keep_freed_memory();
  return rodfsi::run_program({argv + 1, argv + argc});
}
