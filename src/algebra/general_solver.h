#pragma once

#include <memory>

#include "core/sparse.h"

namespace rodfsi {

/// Solves a run of systems that need not be symmetric, by GMRES. An incomplete factorization preconditions it, or
/// where that is too weak a whole one, which then serves as long as it can. It needs a PetscSession.
class GeneralSolver {
 public:
  GeneralSolver();
  GeneralSolver(const GeneralSolver&) = delete;
  GeneralSolver& operator=(const GeneralSolver&) = delete;
  ~GeneralSolver();

  /// To this share of the solution's norm. All matrices must have one pattern until forget(). Throws a StepFailure.
  [[nodiscard]] Vector solve(const SparseMatrix& matrix, const Vector& right_side, double tolerance);

  /// After this, results do not depend on earlier solves.
  void forget();

 private:
  struct Krylov;

  std::unique_ptr<Krylov> krylov_;
};

}  // namespace rodfsi
