#include "cli/commands.h"

int main(int argc, char** argv) {
  return rodfsi::run_program({argv + 1, argv + argc});
}
