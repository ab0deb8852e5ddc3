#include "algebra/newton/newton_krylov.h"

#include <fmt/format.h>

#include <exception>
#include <optional>
#include <utility>

#include "algebra/direct/factorization.h"
#include "algebra/newton/petsc_options.h"

namespace rodfsi {
namespace {

constexpr int factorization_cost = 7;  // in Krylov iterations

constexpr int most_newton_iterations = 50;
constexpr int most_halvings = 10;
/// Of one linear solve: with a close preconditioner, and at the very most.
constexpr int few_iterations = 16;
constexpr int many_iterations = 400;

}  // namespace

/// PETSc's objects for problems of one size, and the callbacks that connect them to the problem.
class NewtonKrylov::Snes {
 public:
  Snes(const std::string& prefix, Preconditioner quality, Symmetry symmetry, Timers& timers, int size, Options options)
      : quality_(quality), timers_(timers), size_(size) {
    check(SNESCreate(PETSC_COMM_SELF, snes_.receive()));
    check(SNESSetOptionsPrefix(snes_, prefix.empty() ? nullptr : prefix.c_str()));
    check(SNESSetType(snes_, SNESNEWTONLS));
    check(SNESGetKSP(snes_, &ksp_));
    factorization_.emplace(ksp_, options == Options::obeyed ? prefix : "unsteered_", symmetry);
    check(VecCreateSeq(PETSC_COMM_SELF, size, solution_.receive()));
    check(VecDuplicate(solution_, residual_.receive()));
    check(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, this, jacobian_.receive()));
    check(MatShellSetOperation(jacobian_, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
    check(SNESSetFunction(snes_, residual_, evaluate, this));
    check(SNESSetJacobian(snes_, jacobian_, jacobian_, linearize, this));
    check(SNESSetConvergenceTest(snes_, judge, this, nullptr));
    check(SNESSetTolerances(snes_, 0, 0, 0, most_newton_iterations, -1));
    check(SNESSetMaxLinearSolveFailures(snes_, most_newton_iterations));

    SNESLineSearch search = nullptr;
    check(SNESGetLineSearch(snes_, &search));
    check(SNESLineSearchSetType(search, SNESLINESEARCHSHELL));
#if PETSC_VERSION_GE(3, 21, 0)
    check(SNESLineSearchShellSetApply(search, backtrack, this));
#else
    check(SNESLineSearchShellSetUserFunc(search, backtrack, this));
#endif
    check(SNESLineSearchSetPreCheck(search, shorten, this));

    check(KSPSetType(ksp_, KSPFGMRES));
    check(KSPSetTolerances(ksp_, 0, 0, PETSC_DEFAULT, PETSC_DEFAULT));
    allow(quality == Preconditioner::close ? few_iterations : many_iterations);
    if (options == Options::obeyed) check(SNESSetFromOptions(snes_));
    check(KSPGetTolerances(ksp_, &given_rtol_, &given_atol_, nullptr, nullptr));
  }

  [[nodiscard]] int size() const {
    return size_;
  }
  void forget() {
    policy_ = {};
    factorization_->forget();
    factorized_since_forgetting_ = false;
    if (std::exchange(is_widened_, false)) allow(few_iterations);
  }

  /// Returns the number of iterations and how they ended.
  std::pair<int, SNESConvergedReason> solve(NonlinearProblem& problem, Vector& x, bool must_iterate) {
    problem_ = &problem;
    must_iterate_ = must_iterate;
    refresh_due_ = quality_ == Preconditioner::rough || policy_.is_due() || must_iterate;
    const bool began_afresh = refresh_due_;
    factorizations_ = 0;
    copy(x, solution_);
    rethrow(SNESSolve(snes_, nullptr, solution_));
    copy(solution_, x);

    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    PetscInt iterations = 0;
    PetscInt krylov_iterations = 0;
    check(SNESGetConvergedReason(snes_, &reason));
    check(SNESGetIterationNumber(snes_, &iterations));
    check(SNESGetLinearSolveIterations(snes_, &krylov_iterations));
    if (iterations > 0) policy_.record(began_afresh, factorizations_ * factorization_cost, krylov_iterations);
    return {iterations, reason};
  }

  Vector solve_linearized(NonlinearProblem& problem, const Vector& right_side, double reduction) {
    problem_ = &problem;
    widen_if_needed();
    if (!factorized_since_forgetting_ || last_solve_struggled()) refresh();
    copy(right_side, residual_);
    check(KSPSetTolerances(ksp_, reduction, 0, PETSC_DEFAULT, PETSC_DEFAULT));
    rethrow(KSPSolve(ksp_, residual_, solution_));
    copy(solution_, out_);
    return out_;
  }

 private:
  /// Runs a callback's work. An exception must not pass through PETSc's C code, so it waits here.
  template <class Work>
  static PetscErrorCode guarded(void* context, const Work& work) {
    auto& self = *static_cast<Snes*>(context);
    try {
      work(self);
      return 0;
    } catch (...) {
      if (!self.thrown_) self.thrown_ = std::current_exception();
      return PETSC_ERR_USER;
    }
  }

  void rethrow(PetscErrorCode code) {
    if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
    check(code);
  }

  static PetscErrorCode evaluate(SNES /*snes*/, Vec x, Vec result, void* context) {
    return guarded(context, [&](Snes& self) {
      copy(x, self.in_);
      self.problem_->residual(self.in_, self.out_);
      self.tolerances_ = self.problem_->tolerances(self.in_);
      copy(self.out_, result);
    });
  }

  static PetscErrorCode multiply(Mat jacobian, Vec v, Vec result) {
    void* context = nullptr;
    MatShellGetContext(jacobian, &context);
    return guarded(context, [&](Snes& self) {
      copy(v, self.in_);
      self.problem_->jacobian_times(self.in_, self.out_);
      copy(self.out_, result);
    });
  }

  static PetscErrorCode linearize(SNES snes, Vec x, Mat /*jacobian*/, Mat /*preconditioner*/, void* context) {
    return guarded(context, [&](Snes& self) {
      copy(x, self.in_);
      self.problem_->linearize(self.in_);
      PetscInt iteration = 0;
      check(SNESGetIterationNumber(snes, &iteration));
      if (iteration > 0) self.widen_if_needed();
      if (std::exchange(self.refresh_due_, false) || (iteration > 0 && self.last_solve_struggled())) self.refresh();
      const double rtol = self.problem_->useful_reduction();
      // An option may choose a method that measures its residual in another norm than Newton's.
      KSPNormType norm = KSP_NORM_DEFAULT;
      check(KSPGetNormType(self.ksp_, &norm));
      const bool is_forced = iteration == 0 && self.must_iterate_;
      const double atol = norm == KSP_NORM_UNPRECONDITIONED && !is_forced ? 0.7 * self.tolerances_.residual : 0;
      check(KSPSetTolerances(self.ksp_, self.given_rtol_ > 0 ? self.given_rtol_ : rtol,
                             self.given_atol_ > 0 ? self.given_atol_ : atol, PETSC_DEFAULT, PETSC_DEFAULT));
    });
  }

  void allow(int iterations) {
    check(KSPGMRESSetRestart(ksp_, iterations));
    check(KSPSetTolerances(ksp_, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, iterations));
  }

  /// If even a factorization of this solve leaves much to do, as a polymer's does, restarts would stagnate.
  void widen_if_needed() {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscInt iterations = 0;
    check(KSPGetConvergedReason(ksp_, &reason));
    check(KSPGetIterationNumber(ksp_, &iterations));
    if (reason != KSP_DIVERGED_ITS || iterations != few_iterations || factorizations_ == 0) return;
    allow(many_iterations);
    is_widened_ = true;
  }

  [[nodiscard]] bool last_solve_struggled() const {
    PetscInt iterations = 0;
    check(KSPGetIterationNumber(ksp_, &iterations));
    return quality_ == Preconditioner::close && iterations > factorization_cost;
  }

  void refresh() {
    const SparseMatrix& matrix = problem_->preconditioner(factorization_->symmetry());
    const auto timer = timers_.time("factorization");
    factorization_->factorize(matrix);
    factorized_since_forgetting_ = true;
    ++factorizations_;
  }

  /// Keeps any line search, ours or one that an option chose, to the allowed part of the step. PETSc's step is -y.
  static PetscErrorCode shorten(SNESLineSearch /*search*/, Vec x, Vec y, PetscBool* changed, void* context) {
    return guarded(context, [&](Snes& self) {
      copy(x, self.in_);
      copy(y, self.out_);
      const double fraction = self.out_.allFinite() ? self.problem_->allowed_fraction(self.in_, -self.out_) : 1;
      self.full_step_ = fraction == 1;
      *changed = self.full_step_ ? PETSC_FALSE : PETSC_TRUE;
      if (!self.full_step_) check(VecScale(y, fraction));
    });
  }

  /// Halves the step until the guarded equations are no worse than all equations were before it. The rods' own are
  /// not guarded: a good step that turns a stiff rod raises their residual a great deal.
  static PetscErrorCode backtrack(SNESLineSearch search, void* context) {
    return guarded(context, [&](Snes& self) {
      Vec x = nullptr;
      Vec f = nullptr;
      Vec y = nullptr;
      double before = 0;
      PetscBool changed = PETSC_FALSE;
      check(SNESLineSearchGetVecs(search, &x, &f, &y, nullptr, nullptr));
      check(SNESLineSearchGetNorms(search, nullptr, &before, nullptr));
      check(SNESLineSearchPreCheck(search, x, y, &changed));
      check(VecAXPY(x, -1, y));
      check(SNESComputeFunction(self.snes_, x, f));
      for (int halvings = 1; halvings <= most_halvings; ++halvings) {
        if (self.problem_->guarded_norm(self.out_) <= std::max(before, self.tolerances_.residual)) break;
        self.full_step_ = false;
        check(VecAXPY(x, std::ldexp(1.0, -halvings), y));
        check(SNESComputeFunction(self.snes_, x, f));
      }
      check(SNESLineSearchComputeNorms(search));
      check(SNESLineSearchSetReason(search, SNES_LINESEARCH_SUCCEEDED));
    });
  }

  static PetscErrorCode judge(SNES snes, PetscInt iteration, PetscReal /*x_norm*/, PetscReal step, PetscReal residual,
                              SNESConvergedReason* reason, void* context) {
    return guarded(context, [&](Snes& self) {
      double given_atol = 0;
      double given_rtol = 0;
      KSPConvergedReason linear = KSP_CONVERGED_ITERATING;
      check(SNESGetTolerances(snes, &given_atol, &given_rtol, nullptr, nullptr, nullptr));
      if (iteration == 0) self.first_residual_ = residual;
      if (iteration > 0) check(KSPGetConvergedReason(self.ksp_, &linear));
      const bool given = given_atol > 0 || given_rtol > 0;
      const double enough = given ? std::max(given_atol, given_rtol * self.first_residual_) : self.tolerances_.residual;

      // An iterate that has stretched a stiff body takes a small step far from the end, so one such step is not enough.
      constexpr double surely_small = 0.03;
      const bool is_small = linear > 0 && self.full_step_ && step <= self.tolerances_.step;
      const bool was_small = std::exchange(self.had_small_step_, is_small || (iteration > 0 && self.had_small_step_));

      *reason = SNES_CONVERGED_ITERATING;
      if (!std::isfinite(residual)) {
#if PETSC_VERSION_GE(3, 25, 0)
        *reason = SNES_DIVERGED_FUNCTION_NANORINF;
#else
        *reason = SNES_DIVERGED_FNORM_NAN;
#endif
      } else if (residual <= (iteration == 0 && self.must_iterate_ ? 0 : enough)) {
        *reason = SNES_CONVERGED_FNORM_ABS;
      } else if (is_small && (was_small || step <= surely_small * self.tolerances_.step)) {
        *reason = SNES_CONVERGED_SNORM_RELATIVE;
      }
    });
  }

  Preconditioner quality_;
  Timers& timers_;
  int size_;
  VecHandle solution_;
  VecHandle residual_;
  MatHandle jacobian_;
  std::optional<Factorization> factorization_;
  SnesHandle snes_;
  KSP ksp_ = nullptr;
  bool had_small_step_ = false;
  double given_rtol_ = 0;
  double given_atol_ = 0;

  RefreshPolicy policy_;
  bool refresh_due_ = true;
  bool factorized_since_forgetting_ = false;
  bool is_widened_ = false;
  int factorizations_ = 0;

  NonlinearProblem* problem_ = nullptr;
  NonlinearProblem::Tolerances tolerances_{};
  double first_residual_ = 0;
  bool full_step_ = true;
  bool must_iterate_ = false;
  Vector in_;
  Vector out_;
  std::exception_ptr thrown_;
};

NewtonKrylov::NewtonKrylov(std::string prefix, Preconditioner quality, DirectSolver direct_solver, Timers& timers)
    : prefix_(std::move(prefix)), quality_(quality), direct_solver_(direct_solver), timers_(&timers) {}

NewtonKrylov::~NewtonKrylov() = default;

int NewtonKrylov::solve(NonlinearProblem& problem, Vector& x, bool must_iterate) {
  const auto timer = timers_->time("solve");
  const int iterations = solve_with(snes_, Options::obeyed, problem, x, must_iterate);
  // Options can make a solver stop anywhere. One that ignores them finds the residual small, or makes it so.
  return iterations + (is_steered_ ? solve_with(own_snes_, Options::ignored, problem, x, false) : 0);
}

void NewtonKrylov::prepare(std::unique_ptr<Snes>& snes, Options options, int size) {
  if (snes && snes->size() == size) return;
  is_steered_ = petsc_options_steer_solvers();
  const bool is_for_petsc = direct_solver_ == DirectSolver::mumps ||
                            (options == Options::obeyed && petsc_options_steer_factorization(prefix_));
  snes = std::make_unique<Snes>(prefix_, quality_, is_for_petsc ? Symmetry::general : Symmetry::symmetric, *timers_,
                                size, options);
}

int NewtonKrylov::solve_with(std::unique_ptr<Snes>& snes, Options options, NonlinearProblem& problem, Vector& x,
                             bool must_iterate) {
  prepare(snes, options, length_of(x));
  try {
    const auto [iterations, reason] = snes->solve(problem, x, must_iterate);
    if (reason > 0) return iterations;
    throw SolverFailure(fmt::format("Newton's method did not converge ({} after {} iterations)",
                                    SNESConvergedReasons[reason], iterations),
                        "lower a constant 'time.step', or else raise 'solver.tolerance' or lower the loads");
  } catch (...) {
    snes.reset();  // an interrupted SNES is not fit for another solve
    throw;
  }
}

Vector NewtonKrylov::solve_linearized(NonlinearProblem& problem, const Vector& right_side, double reduction) {
  prepare(snes_, Options::obeyed, length_of(right_side));
  return snes_->solve_linearized(problem, right_side, reduction);
}

void NewtonKrylov::forget() {
  if (snes_) snes_->forget();
  if (own_snes_) own_snes_->forget();
}

}  // namespace rodfsi
