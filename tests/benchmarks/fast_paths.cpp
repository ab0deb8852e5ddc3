// Prints the seconds that a run takes without one fast path: fast_paths none|kernels|ldlt CASE [KEY=VALUE]...
#include <fmt/format.h>

#include "algebra/blas.h"
#include "algebra/newton/petsc_session.h"
#include "case/case.h"
#include "core/threads.h"
#include "model/planar/planar_run.h"

int main(int argc, char** argv) try {
  using namespace rodfsi;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::string& left_out = arguments.at(0);
  const Path file = arguments.at(1);
  Model model = load_case(file, {arguments.begin() + 2, arguments.end()}).model;
  model.fluid.uses_kernels = left_out != "kernels";
  if (left_out == "ldlt") model.solver.factorization = DirectSolver::mumps;

  const PetscSession petsc;
  const OneBlasThread blas;
  with_threads(1, [&] {
    const Stopwatch clock;
    PlanarRun run(model, [](const std::string& /*notice*/) {});
    while (!run.stepper().is_finished()) run.stepper().step();
    fmt::print("{}\n", clock.seconds());
  });
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
