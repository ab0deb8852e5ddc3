#pragma once

#include <memory>
#include <string>

#include "algebra/newton/nonlinear_problem.h"
#include "core/timers.h"

namespace rodfsi {

/// What factorizes. The automatic choice is the fast path where that applies, unless options are meant for MUMPS.
enum class DirectSolver { automatic, mumps };

/// Newton's method with flexible GMRES, through PETSc's SNES and KSP. It keeps its factorization between solves.
class NewtonKrylov {
 public:
  /// How good a new factorization is: so close to the Jacobian that an old one will often do, or only a guide.
  enum class Preconditioner { close, rough };

  /// `prefix` goes before the names of its PETSc options.
  NewtonKrylov(std::string prefix, Preconditioner quality, DirectSolver direct_solver, Timers& timers);
  NewtonKrylov(const NewtonKrylov&) = delete;
  NewtonKrylov& operator=(const NewtonKrylov&) = delete;
  ~NewtonKrylov();

  /// Improves x until it solves the problem, and returns the number of Newton iterations. Throws a StepFailure if
  /// they do not converge. With `must_iterate` it corrects even a guess that is within the tolerance.
  int solve(NonlinearProblem& problem, Vector& x, bool must_iterate = false);

  /// Solves the problem's Jacobian at x for one right-hand side.
  [[nodiscard]] Vector solve_linearized(NonlinearProblem& problem, const Vector& right_side, double reduction = 1e-9);

  /// After this, results do not depend on earlier solves.
  void forget();

 private:
  class Snes;
  enum class Options { obeyed, ignored };

  void prepare(std::unique_ptr<Snes>& snes, Options options, int size);
  int solve_with(std::unique_ptr<Snes>& snes, Options options, NonlinearProblem& problem, Vector& x, bool must_iterate);

  std::string prefix_;
  Preconditioner quality_;
  DirectSolver direct_solver_;
  Timers* timers_;
  std::unique_ptr<Snes> snes_;
  std::unique_ptr<Snes> own_snes_;
  bool is_steered_ = false;
};

}  // namespace rodfsi
