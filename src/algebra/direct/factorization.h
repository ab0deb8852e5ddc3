#pragma once

#include <optional>
#include <string>

#include "algebra/direct/condensed_solver.h"
#include "algebra/newton/petsc.h"

namespace rodfsi {

/// Makes a KSP's preconditioner the factorization of a symmetric matrix, unless the option -pc_type chooses one of
/// PETSc's own for that matrix.
class Factorization {
 public:
  Factorization(KSP ksp, std::string prefix, int size);

  /// The same object for good, whatever the pattern. It has entries only for PETSc's own preconditioners.
  [[nodiscard]] Mat matrix() const { return matrix_; }

  /// Keeps the analysis while the pattern stays the same.
  void factorize(Mat jacobian, const SparseMatrix& upper);

 private:
  static PetscErrorCode apply(PC pc, Vec right_side, Vec solution);
  static PetscErrorCode view(PC pc, PetscViewer viewer);
  void hand_to_petsc(Mat jacobian, const SparseMatrix& upper);

  KSP ksp_;
  PC pc_ = nullptr;
  std::string prefix_;
  std::optional<CondensedSolver> solver_;
  SparseMatrix whole_;
  MatHandle matrix_;
};

}  // namespace rodfsi
