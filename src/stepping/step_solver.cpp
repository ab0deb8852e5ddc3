#include "stepping/step_solver.h"

#include "stepping/scheme.h"

namespace rodfsi {
namespace {

constexpr double hopeless_turn = 1.2;  // radians
/// Body lengths. The solver's error moves the bodies too, so over a longer step it must be smaller.
constexpr double usual_move = 0.02;
constexpr double disturbance = 1e-6;  // likewise

Vector inner_rates(const Stage& stage, const Vector& inner) {
  return (inner - stage.inner_base) / stage.gamma;
}

/// A backward Euler step of another length that has the same solution.
Stage with_length(const Stage& solved, const Solution& solution, double length) {
  Stage stage = solved;
  stage.gamma = length;
  stage.start = solved.end(solution.motion.velocity);
  stage.base = stage.start - length * solution.motion.velocity;
  stage.inner_base = solution.inner - length * inner_rates(solved, solution.inner);
  stage.inner_guess = solution.inner;
  return stage;
}

}  // namespace

StepSolver::StepSolver(const RunSettings& settings, const System& system, State& state, Observation& seen,
                       const Columns& columns, Timers& timers)
    : settings_(&settings),
      system_(&system),
      state_(&state),
      seen_(&seen),
      timers_(&timers),
      solver_(settings.solver, timers, system.drag),
      meter_(settings.time, system.structure, state),
      variables_(settings, system.structure.bodies, columns),
      variable_errors_(all_variables(), settings.time, state),
      growth_(settings.time, system.structure),
      variable_growth_(settings.time) {}

std::vector<Variable> StepSolver::all_variables() const {
  std::vector<Variable> all;
  for (const auto& body : system_->structure.bodies) std::ranges::move(body->variables(), std::back_inserter(all));
  variables_.add_variables(all);
  return all;
}

std::vector<Switch> StepSolver::switches() const {
  std::vector<Switch> all;
  for (const auto& body : system_->structure.bodies) body->add_switches(all);
  variables_.add_switches(all);
  return all;
}

Vector StepSolver::initial_inner() const {
  Vector inner = Vector::Zero(variables_.end_of_inner());
  for (const auto& body : system_->structure.bodies) body->set_initial_inner(inner);
  variables_.set_initial(inner);
  return inner;
}

void StepSolver::require_fit(int history) const {
  require_sound(length_of(state_->levels) >= std::min(history + 1, most_levels));
  for (int k = 0; const MotionLevel& level : state_->levels) {
    const auto fits = [&, is_solved = k++ < history](const Vector& values, const Vector& rates, Eigen::Index size) {
      return values.size() == size && (rates.size() == size || (!is_solved && rates.size() == 0));
    };
    require_sound(fits(level.q, level.velocity, system_->structure.initial.size()), "its rods do not fit the case");
    require_sound(fits(level.inner, level.inner_rates, variables_.end_of_inner()), "its variables do not fit the case");
  }
}

void StepSolver::start() {
  variables_.publish(*state_);
  system_->medium.start(state_->q());
  const double t = state_->t();
  *seen_ = {{t, t, t, t, t}, state_->q(), state_->inner(), state_->elastic_energy};
  seen_->step.variables = &variables_.history();
  meter_.start(*seen_);
}

void StepSolver::observe() {
  for (Component* component : system_->components) component->observe(*seen_);
  seen_->energy += system_->structure.interaction_energy(seen_->q);
}

void StepSolver::forget_factorizations() {
  solver_.forget_factorizations();
  variables_.forget_gains();
}

Stage StepSolver::stage_for(const Step& step) const {
  const TimeSettings& time = settings_->time;
  Stage stage = make_stage(time, *state_, step);
  if (stage.geometry != stage.start) {
    const auto timer = timers_->time("rods");
    const Vector ahead = stage.geometry - stage.start;
    stage.geometry =
        stage.start + system_->structure.free_fraction(stage.start, ahead, Interaction::Path::of_step) * ahead;
  }
  // The step would be refused anyway, and Newton's method can take long to fail.
  if (step.can_shorten && (time.is_adaptive() || time.is_multistep())) stage.most_turn = hopeless_turn;
  if (time.is_adaptive() && state_->velocity().size() > 0) {
    const double move = step.dt() * relative_distance(system_->structure.bodies, state_->velocity());
    stage.solver_share = usual_move / std::max(move, usual_move);
  }
  stage.must_iterate = growth_.has_mode();
  return stage;
}

/// A prediction stretches a stiff body, and feedback would answer the false force of that.
Motion StepSolver::balanced_guess(Stage stage, Motion guess) {
  stage.holds_forces = true;
  try {
    return solver_.solve(system_->structure, stage, system_->medium, guess).motion;
  } catch (const StepFailure&) {
    return guess;
  }
}

Solution StepSolver::solve_stage(const Stage& stage, const Motion* earlier) {
  Medium& medium = system_->medium;
  if (medium.place(stage.geometry, stage.time(), state_->levels.front().flow)) {
    ++state_->remeshes;
    for (MotionLevel& older : std::span(state_->levels).subspan(1)) older.flow.resize(0);
    solver_.forget_pattern();
    earlier = nullptr;
  }
  Motion guess = earlier != nullptr ? *earlier : predict(*state_, stage.step);
  medium.expect(stage, guess.velocity);
  if (earlier == nullptr && stage.forces == ForceTime::at_end &&
      std::ranges::any_of(system_->structure.bodies, &Body::reads_own_forces))
    guess = balanced_guess(stage, std::move(guess));
  try {
    return solver_.solve(system_->structure, stage, medium, guess);
  } catch (const StepFailure&) {
    if (stage.forces != ForceTime::at_end || (settings_->time.is_adaptive() && stage.step.can_shorten)) throw;
    // Over a long step, or a snap, the prediction can be a worse start than none.
    return solver_.solve(system_->structure, stage, medium, {.velocity = Vector::Zero(stage.start.size())}, Start::far);
  }
}

Solution StepSolver::solve_with_variables(Stage& stage) {
  const auto publish = [&](const Vector& inner) {
    variables_.publish(InnerPath(*state_, stage.step, inner, inner_rates(stage, inner)));
  };
  variables_.begin(stage, variable_errors_);
  publish(stage.inner_guess);
  for (Solution solution = solve_stage(stage);;) {
    if (variables_.reads_columns()) show(stage, solution);
    const bool has_settled = variables_.settle(stage, solution);
    publish(solution.inner);
    if (has_settled) return solution;
    stage.inner_guess = solution.inner;
    const Solution earlier = std::exchange(solution, {});
    solution = solve_stage(stage, &earlier.motion);
    solution.iterations += earlier.iterations;
  }
}

void StepSolver::solve(const Step& step) {
  Stage stage = stage_for(step);
  const auto solve_once = [&] {
    return settings_->variables.list.empty() ? solve_stage(stage) : solve_with_variables(stage);
  };
  Solution solution = solve_once();
  while (system_->medium.needs_new_nodes(solution.motion.flow)) solution = solve_once();
  const bool tests_variables = growth_.is_test() && variables_.count() > 0 && variable_growth_.may_examine();
  if (tests_variables) variable_growth_.examine(variable_slopes(stage, solution));
  if (growth_.examine(stage, solution, [&](double length) { return linearized(stage, solution, length); }) ||
      tests_variables) {
    solver_.forget_factorizations();
    stage.must_iterate = growth_.has_mode();
    system_->medium.shift(stage.geometry, stage.time());
    const Solution first = std::exchange(solution, {});
    solution = solve_stage(stage, &first.motion);
    solution.iterations += first.iterations;
    solution.fastest_rate = first.fastest_rate;
    const int of_case = length_of(first.inner) - inner_values_of(system_->structure.bodies);
    solution.inner.tail(of_case) = first.inner.tail(of_case);
  }
  show(stage, std::move(solution));
}

/// By differences, of the coordinates followed by the inner values. The case's variables are held.
LinearStep StepSolver::linearized(const Stage& solved, const Solution& solution, double length) {
  const Structure& structure = system_->structure;
  const Motion& motion = solution.motion;
  const int coordinates = length_of(motion.velocity);
  const int inner = length_of(solution.inner);
  const Stage stage = with_length(solved, solution, length);
  const auto place = [this, &motion](const Stage& at) {
    system_->medium.shift(at.geometry, at.time());
    system_->medium.expect(at, motion.velocity);
  };
  solver_.forget_factorizations();
  place(stage);
  const Vector residual = solver_.residual(structure, stage, system_->medium, motion);
  const Vector end = solver_.linearized_end(structure, stage, system_->medium, motion, residual);

  const auto product = [=, this, &structure, &motion](const Vector& v, bool moves_medium) {
    const double size = disturbance / std::max(relative_distance(structure.bodies, v), 1.0);
    const Vector change = size * v.head(coordinates);
    Stage disturbed = stage;
    disturbed.start += change;
    disturbed.base += change;
    disturbed.inner_base += size * v.tail(inner);
    if (moves_medium) disturbed.geometry += change;
    place(disturbed);
    // It ends where it did, so that no stiffness magnifies the second order.
    const Motion guess{motion.velocity - change / length, motion.flow};
    return Vector((solver_.linearized_end(structure, disturbed, system_->medium, guess, residual) - end) / size);
  };
  LinearStep step{length, [=](const Vector& v) { return product(v, true); },
                  [=](const Vector& v) { return product(v, false); }, Vector::Zero(coordinates + inner)};
  for (const auto& body : structure.bodies) body->set_norm_weights(step.weights);
  return step;
}

/// By differences. A variable that has always been zero has no size of its own, so its effect on the bodies tells one.
VariableGrowth::Slopes StepSolver::variable_slopes(const Stage& solved, const Solution& solution) {
  constexpr double least_change = 1e-20;
  Stage stage = with_length(solved, solution, settings_->time.end / 50);
  stage.must_iterate = true;
  stage.solver_share = 1e-4;
  solver_.forget_factorizations();
  const auto publish = [&](const Vector& inner) {
    variables_.publish(InnerPath(*state_, stage.step, inner, inner_rates(stage, inner)));
  };
  const auto rates_after = [&](int k, double change) {
    stage.inner_guess = solution.inner;
    stage.inner_guess[variables_.first() + k] += change;
    publish(stage.inner_guess);
    system_->medium.shift(stage.geometry, stage.time());
    system_->medium.expect(stage, solution.motion.velocity);
    show(stage, solver_.solve(system_->structure, stage, system_->medium, solution.motion));
    return variables_.rates_at(stage.step.end(), stage.inner_guess);
  };

  const int count = variables_.count();
  VariableGrowth::Slopes slopes{Eigen::MatrixXd::Zero(count, count), Vector(count)};
  try {
    const Vector plain = rates_after(0, 0);
    const Vector at_rest = seen_->q;
    for (int k = 0; k < count; ++k) {
      const double size = std::max(std::abs(solution.inner[variables_.first() + k]),
                                   variable_errors_.travel(variable_errors_.count() - count + k));
      double& change = slopes.changes[k] = std::max(100 * disturbance * size, least_change);
      for (double trial = least_change; size == 0 && settings_->variables.act_back && trial < 1e6; trial *= 1e3) {
        std::ignore = rates_after(k, trial);
        const double move = relative_distance(system_->structure.bodies, seen_->q - at_rest);
        if (move < 1e-3 * disturbance) continue;
        change = trial * 100 * disturbance / move;
        break;
      }
      const Vector above = rates_after(k, change) - plain;
      const Vector below = plain - rates_after(k, -change);
      // A rate that jumps or kinks here has no slope.
      if ((above - below).norm() < 0.1 * above.norm()) slopes.matrix.col(k) = (above + below) / (2 * change);
    }
  } catch (const Failure&) {
    slopes.matrix.setZero();  // a variable may rest at the edge of what its formulas allow
  }
  publish(solution.inner);
  return slopes;
}

/// The velocity of an explicit step. A fluid with a memory takes several solves.
void StepSolver::solve_steady(const Step& instant) {
  Stage stage = make_stage({.scheme = Scheme::forward}, *state_, instant);
  stage.gamma = 1;
  stage.inner_viscosity = system_->inner_viscosity;
  for (;;) try {
      Solution solution = solve_stage(stage);
      solution.inner = stage.inner_start;
      if (system_->medium.has_settled() && !system_->medium.needs_new_nodes(solution.motion.flow))
        return show(stage, std::move(solution));
      state_->levels.front().flow = std::move(solution.motion.flow);
    } catch (const StepFailure&) {
      if (state_->flow().size() == 0 || !system_->medium.retreat()) throw;
    }
}

void StepSolver::show(const Stage& stage, Solution solution) {
  const auto timer = timers_->time("rods");
  const Vector q = stage.step.dt() > 0 ? stage.end(solution.motion.velocity) : stage.start;
  Powers powers = meter_.measure(stage, solution, q);
  *seen_ = {stage.step, q, solution.inner, meter_.elastic_energy(),
            Rates{.velocity = std::move(solution.motion.velocity),
                  .flow = std::move(solution.motion.flow),
                  .inner = inner_rates(stage, solution.inner),
                  .geometry = stage.forces == ForceTime::at_end ? q : stage.start,
                  .predicted = stage.geometry,
                  .loads = std::move(solution.balance.loads),
                  .on_medium = std::move(solution.balance.on_medium),
                  .resistance = std::move(solution.balance.resistance),
                  .unbalanced = std::move(solution.balance.unbalanced),
                  .powers = std::move(powers),
                  .stiffness_power = solution.stiffness_power,
                  .fastest_rate = solution.fastest_rate,
                  .iterations = solution.iterations}};
  observe();
}

void StepSolver::commit() {
  const Step& step = seen_->step;
  const Rates& rates = seen_->solved();
  if (step.dt() > 0) variables_.read_late_columns(seen_->inner);
  state_->levels.commit(step, {step.to, seen_->q, seen_->inner, rates.velocity, rates.inner, rates.flow},
                        step.dt() > 0 ? most_levels : 1);
  state_->elastic_energy = meter_.elastic_energy();
  meter_.commit(step);
}

}  // namespace rodfsi
