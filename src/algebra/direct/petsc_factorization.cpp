#include "algebra/direct/petsc_factorization.h"

#include <fmt/format.h>

#include <algorithm>

namespace rodfsi {
namespace {

constexpr int workspace_percent = 14;  // the number of that ICNTL
constexpr int most_workspace = 5000;

bool is_among(PetscInt error, std::initializer_list<PetscInt> errors) {
  return std::ranges::count(errors, error) > 0;
}

/// Gives an option a value for as long as it lives, unless the user has.
class DefaultOption {
 public:
  DefaultOption(std::string name, const char* value) : name_(std::move(name)) {
    check(PetscOptionsHasName(nullptr, nullptr, name_.c_str(), &is_given_));
    if (is_given_ == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, name_.c_str(), value));
  }
  DefaultOption(const DefaultOption&) = delete;
  DefaultOption& operator=(const DefaultOption&) = delete;
  ~DefaultOption() {
    if (is_given_ == PETSC_FALSE) PetscOptionsClearValue(nullptr, name_.c_str());
  }

 private:
  std::string name_;
  PetscBool is_given_ = PETSC_FALSE;
};

}  // namespace

PetscFactorization::PetscFactorization(const SparseMatrix& pattern, Symmetry symmetry, std::string prefix)
    : symmetry_(symmetry), prefix_(std::move(prefix)), stored_(pattern) {
  const auto size = static_cast<PetscInt>(stored_.rows());
  int* starts = stored_.outerIndexPtr();
  int* columns = stored_.innerIndexPtr();
  const bool is_general = symmetry == Symmetry::general;
  check(is_general ? MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, starts, columns, stored_.valuePtr(),
                                               matrix_.receive())
                   : MatCreateSeqSBAIJWithArrays(PETSC_COMM_SELF, 1, size, size, starts, columns, stored_.valuePtr(),
                                                 matrix_.receive()));
  make_preconditioner();
}

void PetscFactorization::make_preconditioner() {
  check(PCCreate(PETSC_COMM_SELF, pc_.receive()));
  check(PCSetOptionsPrefix(pc_, prefix_.empty() ? nullptr : prefix_.c_str()));
  check(PCSetOperators(pc_, matrix_, matrix_));
  // Options for another type of preconditioner must not meet MUMPS as its package.
  check(PCSetType(pc_, symmetry_ == Symmetry::general ? PCLU : PCCHOLESKY));
  check(PCSetFromOptions(pc_));
  PetscBool is_direct = PETSC_FALSE;
  check(PetscObjectTypeCompareAny(reinterpret_cast<PetscObject>(pc()), &is_direct, PCLU, PCCHOLESKY, ""));
  if (is_direct == PETSC_FALSE) return;
  check(PCFactorSetMatSolverType(pc_, MATSOLVERMUMPS));
  check(PCSetFromOptions(pc_));
  if (!uses_mumps()) return;
  // One of PETSc's own orderings would give tens of times the fill.
  check(PCFactorSetMatOrderingType(pc_, MATORDERINGEXTERNAL));
  check(PCSetFromOptions(pc_));
  if (extra_workspace_ == 0) return;
  Mat factor = nullptr;
  check(PCFactorSetUpMatSolverType(pc_));
  check(PCFactorGetMatrix(pc_, &factor));
  check(MatMumpsSetIcntl(factor, workspace_percent, extra_workspace_));
}

bool PetscFactorization::uses_mumps() const {
  MatSolverType package = nullptr;
  check(PCFactorGetMatSolverType(pc_, &package));
  return package != nullptr && std::string_view(package) == MATSOLVERMUMPS;
}

void PetscFactorization::factorize(const SparseMatrix& matrix) {
  std::copy_n(matrix.valuePtr(), matrix.nonZeros(), stored_.valuePtr());
  check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  while (!set_up()) {
    if (extra_workspace_ > most_workspace)
      throw Failure("MUMPS lacks workspace for the factorization",
                    "raise the option -mat_mumps_icntl_14, or remove it");
    extra_workspace_ = 2 * extra_workspace_ + 50;
  }
}

bool PetscFactorization::set_up() {
  PCFailedReason reason = PC_NOERROR;
  check(PCGetFailedReason(pc_, &reason));
  if (reason != PC_NOERROR) make_preconditioner();
  // Approximate minimum fill. For a large matrix Debian's MUMPS would choose PORD, which crashes on some meshes.
  const DefaultOption ordering("-" + prefix_ + "mat_mumps_icntl_7", "2");
  check(PCSetUp(pc_));
  check(PCGetFailedReason(pc_, &reason));
  if (reason == PC_NOERROR) return true;

  if (!uses_mumps())
    throw SolverFailure("PETSc could not set up the preconditioner", "check the PETSc options after '--'");
  Mat factor = nullptr;
  PetscInt error = 0;
  check(PCFactorGetMatrix(pc_, &factor));
  check(MatMumpsGetInfog(factor, 1, &error));
  const std::string what = fmt::format("MUMPS could not factorize the matrix (INFOG(1) = {})", error);
  if (is_among(error, {-5, -7, -13})) throw std::bad_alloc();
  if (error == -19)
    throw Failure(what, "it needs more memory than -mat_mumps_icntl_23 allows; raise that option, or remove it");
  if (!is_among(error, {-8, -9, -11, -14, -15, -17, -20}))
    throw SolverFailure(what, "lower 'time.step', or check any PETSc options after '--'");
  return false;
}

}  // namespace rodfsi
