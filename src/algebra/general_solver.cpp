#include "algebra/general_solver.h"

#include <petscksp.h>

#include "algebra/newton/petsc.h"

namespace rodfsi {

namespace {

constexpr int most_incomplete_iterations = 40;
constexpr int most_stale_iterations = 10;

}  // namespace

struct GeneralSolver::Krylov {
  SparseMatrix scaled;  ///< each row by its norm. PETSc refers to its arrays.
  MatHandle matrix;
  VecHandle given;
  VecHandle sought;
  Handle<KSP, KSPDestroy> ksp;
  bool is_whole = false;

  explicit Krylov(const SparseMatrix& pattern) : scaled(pattern) {
    const int size = static_cast<int>(scaled.rows());
    check(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, scaled.outerIndexPtr(), scaled.innerIndexPtr(),
                                    scaled.valuePtr(), matrix.receive()));
    check(MatCreateVecs(matrix, sought.receive(), given.receive()));
    precondition(PCILU);
  }

  void precondition(PCType type) {
    PC pc = nullptr;
    check(KSPCreate(PETSC_COMM_SELF, ksp.receive()));
    check(KSPSetType(ksp, KSPGMRES));
    check(KSPGMRESSetRestart(ksp, most_incomplete_iterations));
    check(KSPSetOperators(ksp, matrix, matrix));
    check(KSPGetPC(ksp, &pc));
    check(PCSetType(pc, type));
#ifdef PETSC_HAVE_SUITESPARSE
    // On a graded mesh it takes a sixth of the time of PETSc's own, and half that of MUMPS.
    if (std::string_view(type) == PCLU) check(PCFactorSetMatSolverType(pc, MATSOLVERUMFPACK));
#endif
  }

  /// Returns the right side, scaled alike.
  Vector take(const SparseMatrix& source, Vector right_side) {
    PetscScalar* values = nullptr;
    check(MatSeqAIJGetArray(matrix, &values));
    for (int row = 0; row < source.rows(); ++row) {
      const int first = source.outerIndexPtr()[row];
      const Eigen::Map<const Vector> entries(source.valuePtr() + first, source.outerIndexPtr()[row + 1] - first);
      const double scale = 1 / entries.lpNorm<1>();
      Eigen::Map<Vector>(values + first, entries.size()) = scale * entries;
      right_side[row] *= scale;
    }
    check(MatSeqAIJRestoreArray(matrix, &values));
    copy(right_side, given);
    return right_side;
  }

  bool try_solve(const Vector& right_side, double tolerance, bool is_stale, Vector& solution) const {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPSetReusePreconditioner(ksp, is_stale ? PETSC_TRUE : PETSC_FALSE));
    check(KSPSetTolerances(ksp, tolerance, 0, PETSC_DEFAULT,
                           is_stale ? most_stale_iterations : most_incomplete_iterations));
    check(KSPSolve(ksp, given, sought));
    check(KSPGetConvergedReason(ksp, &reason));
    copy(sought, solution);
    // GMRES sees only the preconditioned residual, which an unstable factorization distorts.
    return reason > 0 &&
           (scaled * solution - right_side).norm() <= 30 * tolerance * (right_side.norm() + solution.norm());
  }
};

GeneralSolver::GeneralSolver() = default;
GeneralSolver::~GeneralSolver() = default;

void GeneralSolver::forget() {
  krylov_.reset();
}

Vector GeneralSolver::solve(const SparseMatrix& matrix, const Vector& right_side, double tolerance) {
  if (right_side.isZero(0)) return right_side;
  if (!krylov_) krylov_ = std::make_unique<Krylov>(matrix);
  Krylov& krylov = *krylov_;
  // The squares of a field that has all but died out would underflow.
  const double unit = std::ldexp(1.0, std::ilogb(right_side.lpNorm<Eigen::Infinity>()));
  const Vector scaled = krylov.take(matrix, right_side / unit);
  Vector solution;
  if (krylov.try_solve(scaled, tolerance, krylov.is_whole, solution)) return unit * solution;
  if (!std::exchange(krylov.is_whole, true)) krylov.precondition(PCLU);
  if (krylov.try_solve(scaled, tolerance, false, solution)) return unit * solution;
  forget();
  throw StepFailure("the species' equations cannot be solved", "look for a 'source' that grows without bound");
}

}  // namespace rodfsi
