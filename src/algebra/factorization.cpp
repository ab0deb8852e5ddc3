#include "algebra/factorization.h"

#include <fmt/core.h>
#include <petsc/private/petscimpl.h>

#include <algorithm>
#include <utility>

namespace rodfsi {
namespace {

constexpr int workspace_control = 14;  // ICNTL(14): extra workspace in percent

bool wants_more_workspace(int error) {
  return error == -8 || error == -9 || error == -11 || error == -14 || error == -15 || error == -17 || error == -20;
}

}  // namespace

Factorization::Factorization(KSP ksp, std::string prefix, int size) : ksp_(ksp), prefix_(std::move(prefix)) {
  check(KSPGetPC(ksp, &pc_));
  check(PCSetType(pc_, PCCHOLESKY));
  check(PCFactorSetMatSolverType(pc_, MATSOLVERMUMPS));
  check(MatCreateSeqAIJ(PETSC_COMM_SELF, size, size, 0, nullptr, matrix_.receive()));
  // The matrix is scaled and quasi-definite, so it needs no pivoting, and the analysis looks at no value. That is
  // quicker, and lets a resumed run repeat an unbroken one exactly.
  set_option("mat_mumps_cntl_1", "0", false);
  set_option("mat_mumps_icntl_6", "0", false);
  set_option("mat_mumps_icntl_8", "0", false);
  set_option("mat_mumps_icntl_12", "1", false);
  set_option("mat_mumps_icntl_7", "2", false);  // approximate minimum fill
}

void Factorization::set_option(const std::string& name, const std::string& value, bool overrule) const {
  const std::string option = "-" + prefix_ + name;
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &given));
  if (overrule || given == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, option.c_str(), value.c_str()));
}

bool Factorization::fits(const SparseMatrix& upper) const {
  return upper.rows() == upper_.rows() && upper.nonZeros() == upper_.nonZeros() &&
         std::equal(upper.outerIndexPtr(), upper.outerIndexPtr() + upper.rows(), upper_.outerIndexPtr()) &&
         std::equal(upper.innerIndexPtr(), upper.innerIndexPtr() + upper.nonZeros(), upper_.innerIndexPtr());
}

void Factorization::store(const SparseMatrix& upper) {
  PetscBool symmetric = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(pc_), PCCHOLESKY, &symmetric));
  if (symmetric == PETSC_TRUE && fits(upper)) {
    std::copy_n(upper.valuePtr(), upper.nonZeros(), upper_.valuePtr());
    check(PetscObjectStateIncrease(reinterpret_cast<PetscObject>(matrix())));
    return;
  }
  check(PCReset(pc_));
  upper_ = upper;
  const int size = static_cast<int>(upper.rows());
  Mat fresh = nullptr;
  if (symmetric == PETSC_TRUE) {
    check(MatCreateSeqSBAIJWithArrays(PETSC_COMM_SELF, 1, size, size, upper_.outerIndexPtr(), upper_.innerIndexPtr(),
                                      upper_.valuePtr(), &fresh));
  } else {
    whole_ = upper.selfadjointView<Eigen::Upper>();
    check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, whole_.outerIndexPtr(), whole_.innerIndexPtr(),
                                    whole_.valuePtr(), &fresh));
  }
  check(MatHeaderReplace(matrix_, &fresh));
}

Mat Factorization::mumps_factor() const {
  MatSolverType package = nullptr;
  check(PCFactorGetMatSolverType(pc_, &package));
  Mat factor = nullptr;
  if (package != nullptr && std::string(package) == MATSOLVERMUMPS) check(PCFactorGetMatrix(pc_, &factor));
  return factor;
}

void Factorization::factorize(Mat jacobian, const SparseMatrix& upper) {
  store(upper);
  for (int attempt = 0;; ++attempt) {
    check(KSPSetOperators(ksp_, jacobian, matrix_));
    check(PCSetUp(pc_));
    PCFailedReason reason = PC_NOERROR;
    check(PCGetFailedReason(pc_, &reason));
    if (reason == PC_NOERROR) return;

    PetscInt error = 0;
    PetscInt workspace = 0;
    if (Mat factor = mumps_factor()) {
      check(MatMumpsGetInfog(factor, 1, &error));
      check(MatMumpsGetIcntl(factor, workspace_control, &workspace));
    }
    check(PCReset(pc_));
    check(PCSetFailedReason(pc_, PC_NOERROR));
    if (!wants_more_workspace(error) || attempt == 8) {
      throw StepFailure(error != 0 ? fmt::format("MUMPS could not factorize the matrix (INFOG(1) = {})", error)
                                   : std::string("PETSc could not set up the preconditioner"),
                        error == -13 ? "it ran out of memory; raise 'mesh.near'"
                                     : "lower 'time.step', or check any PETSc options after '--'");
    }
    set_option(fmt::format("mat_mumps_icntl_{}", workspace_control), std::to_string(2 * std::max(workspace, 0) + 50),
               true);
  }
}

}  // namespace rodfsi
