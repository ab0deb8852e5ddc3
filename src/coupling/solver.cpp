#include "coupling/solver.h"

#include "coupling/reduced_problem.h"

namespace rodfsi {

CoupledSolver::CoupledSolver(const SolverSettings& settings, Timers& timers, BodyDrag drag)
    : settings_(settings),
      timers_(&timers),
      drag_(std::move(drag)),
      whole_("", NewtonKrylov::Preconditioner::close, settings.factorization, timers),
      bodies_("", NewtonKrylov::Preconditioner::rough, settings.factorization, timers),
      flow_("fluid_", NewtonKrylov::Preconditioner::close, settings.factorization, timers) {}

Solution CoupledSolver::solve(const Structure& structure, const Stage& stage, Medium& medium, const Motion& guess,
                              Start start) {
  const auto timer = timers_->time("rods");
  CoupledSystem system(structure, stage, medium, stage.solver_share * settings_.tolerance, matrix_, *timers_);
  if (start == Start::far) system.start_cautiously();
  Vector x = system.first_iterate(guess);
  Solution solution;
  if (settings_.coupling == Coupling::reduced && system.medium_unknowns() > 0 && system.body_unknowns() > 0) {
    flow_.forget();  // the many solves of a step are worth a factorization of their own
    ReducedProblem reduced(system, flow_, x);
    Vector velocity = x.tail(system.body_unknowns());
    solution.iterations = bodies_.solve(reduced, velocity, stage.must_iterate);
    x = reduced.solution();
  } else {
    solution.iterations = whole_.solve(system, x, stage.must_iterate);
  }

  solution.motion = system.motion(x);
  const Vector& velocity = solution.motion.velocity;
  solution.inner = stage.inner_guess;
  if (solution.inner.size() > 0) solution.fastest_rate = system.structure_terms().put_inner(velocity, solution.inner);
  solution.medium = medium.powers(solution.motion.flow);
  solution.balance = system.balance(velocity);
  solution.input_power = solution.balance.loads.dot(velocity) + system.support_power() + solution.medium.input;
  solution.stabilization_power = system.structure_terms().stabilization_power(velocity);
  if (stage.forces == ForceTime::at_start)
    solution.stiffness_power = system.structure_terms().stiffness_power(velocity);
  if (stage.forces == ForceTime::at_end && drag_ && system.body_unknowns() > 0)
    solution.stiffness = system.stiffness(velocity, drag_);
  return solution;
}

Vector CoupledSolver::residual(const Structure& structure, const Stage& stage, Medium& medium, const Motion& motion) {
  CoupledSystem system(structure, stage, medium, settings_.tolerance, matrix_, *timers_);
  Vector result;
  system.residual(system.first_iterate(motion), result);
  return result;
}

Vector CoupledSolver::linearized_end(const Structure& structure, const Stage& stage, Medium& medium,
                                     const Motion& motion, const Vector& residual) {
  constexpr double reduction = 1e-7;
  const auto timer = timers_->time("solve");
  CoupledSystem system(structure, stage, medium, settings_.tolerance, matrix_, *timers_);
  Vector x = system.first_iterate(motion);
  Vector found;
  system.residual(x, found);
  if (found != residual) {
    system.trust(x);
    system.linearize(x);
    x += whole_.solve_linearized(system, residual - found, reduction);
  }
  const Vector velocity = system.motion(x).velocity;
  Vector inner = stage.inner_guess;
  if (inner.size() > 0) system.structure_terms().put_inner(velocity, inner);
  Vector end(velocity.size() + inner.size());
  end.head(velocity.size()) = stage.end(velocity);
  end.tail(inner.size()) = inner;
  return end;
}

void CoupledSolver::forget_factorizations() {
  whole_.forget();
  bodies_.forget();
  flow_.forget();
}

void CoupledSolver::forget_pattern() {
  matrix_ = {};
  forget_factorizations();
}

}  // namespace rodfsi
