#include "algebra/direct/factorization.h"

#include <exception>
#include <utility>

namespace rodfsi {

Factorization::Factorization(KSP ksp, std::string prefix, int size) : ksp_(ksp), prefix_(std::move(prefix)) {
  check(KSPGetPC(ksp, &pc_));
  check(PCSetType(pc_, PCSHELL));
  check(PCShellSetName(pc_, "factorization"));
  check(PCShellSetContext(pc_, &solver_));
  check(PCShellSetApply(pc_, apply));
  check(PCShellSetView(pc_, view));
  check(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 0, nullptr, matrix_.receive()));
}

PetscErrorCode Factorization::apply(PC pc, Vec right_side, Vec solution) {
  try {
    std::optional<CondensedSolver>* solver = nullptr;
    const PetscScalar* given = nullptr;
    PetscScalar* sought = nullptr;
    check(PCShellGetContext(pc, &solver));
    check(VecGetArrayRead(right_side, &given));
    check(VecGetArrayWrite(solution, &sought));
    solver->value().solve(given, sought);
    check(VecRestoreArrayWrite(solution, &sought));
    return VecRestoreArrayRead(right_side, &given);
  } catch (const std::exception& error) {  // it must not pass through PETSc's C code
    return PetscError(PETSC_COMM_SELF, __LINE__, "apply", "", PETSC_ERR_LIB, PETSC_ERROR_INITIAL, "%s", error.what());
  }
}

PetscErrorCode Factorization::view(PC pc, PetscViewer viewer) {
  std::optional<CondensedSolver>* solver = nullptr;
  PCShellGetContext(pc, &solver);
  return PetscViewerASCIIPrintf(viewer, "%s\n", *solver ? (*solver)->description().c_str() : "mumps, not used yet");
}

void Factorization::factorize(Mat jacobian, const SparseMatrix& upper) {
  PetscBool is_ours = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc_), PCSHELL, &is_ours));
  if (is_ours == PETSC_FALSE) return hand_to_petsc(jacobian, upper);
  if (!solver_ || !solver_->fits(upper)) solver_.emplace(upper, prefix_);
  solver_->factorize(upper);
}

void Factorization::hand_to_petsc(Mat jacobian, const SparseMatrix& upper) {
  check(PCReset(pc_));
  whole_ = upper.selfadjointView<Eigen::Upper>();
  const int size = static_cast<int>(upper.rows());
  Mat fresh = nullptr;
  check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, whole_.outerIndexPtr(), whole_.innerIndexPtr(),
                                  whole_.valuePtr(), &fresh));
  check(MatHeaderReplace(matrix_, &fresh));
  check(MatSetOption(matrix_, MAT_SYMMETRIC, PETSC_TRUE));
  check(KSPSetOperators(ksp_, jacobian, matrix_));
  check(PCSetUp(pc_));
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReason(pc_, &reason));
  if (reason != PC_NOERROR)
    throw StepFailure("PETSc could not set up the preconditioner", "check the PETSc options after '--'");
}

}  // namespace rodfsi
