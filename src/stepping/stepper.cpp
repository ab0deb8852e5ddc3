#include "stepping/stepper.h"

#include <fmt/format.h>

#include "core/limits.h"
#include "stepping/checks.h"
#include "stepping/motion_error.h"

namespace rodfsi {
namespace {

constexpr int most_parts = 200;

StepController::Settings controller_settings(const TimeSettings& time) {
  return {.step = time.step,
          .tolerance = time.tolerance,
          .max_step = time.max_step,
          .shortest_step = time.is_adaptive() ? 1e-24 * time.max_step : 1e-12 * std::min(time.step, time.end),
          .transient = time.transient(),
          .highest_order = time.highest_order()};
}

void add_share(Powers& sum, const Powers& part, double share) {
  for (double Powers::*term :
       {&Powers::dissipation, &Powers::mean_dissipation, &Powers::pressure, &Powers::stabilization, &Powers::input})
    sum.*term += share * part.*term;
  sum.of_bodies.resize(part.of_bodies.size());
  for (std::size_t k = 0; k < part.of_bodies.size(); ++k) sum.of_bodies[k] += share * part.of_bodies[k];
}

}  // namespace

// A step is a transaction: attempt, judge, commit.

Stepper::Shortened Stepper::advance(double limit) {
  Shortened shortened = Shortened::no;
  if (switches_.switch_over(state_.levels.front().inner)) note_jump();
  for (;;) {
    const Step step = plan(limit);
    try {
      if (controller_.judge(step, attempt(step))) break;
      if (controller_.has_run_out(step.from))
        throw SolverFailure("the motion is too abrupt to follow",
                            "look for a singular forcing, or raise 'time.tolerance'");
    } catch (const StepFailure& failure) {
      if (!controller_.is_adaptive() && system_.structure.bodies.empty()) throw;
      if (!controller_.is_adaptive() && shortened == Shortened::no) {
        const bool is_contact =
            dynamic_cast<const Collision*>(&failure) != nullptr || system_.structure.is_near(state_.q());
        shortened = is_contact ? Shortened::for_contact : Shortened::to_get_through;
      }
      controller_.shorten(step);
      if (controller_.has_run_out(step.from))
        fail(failure, fmt::format(", although the step has shrunk to {:.3g}", step.dt()));
    }
  }
  commit();
  return shortened;
}

Step Stepper::plan(double limit) {
  const double end = std::min(limit, ending_.time());
  solver_.variables().publish(state_);
  Step step = controller_.propose(state_.t(), end);
  step.variables = now().variables;
  return forcing_ != nullptr ? forcing_->fit(step, end, controller_) : step;
}

/// It stops at the first component that refuses, since the later ones cost more.
std::vector<StepReport> Stepper::attempt(const Step& step) {
  solver_.solve(step);
  const auto timer = timers_->time("rods");
  std::vector<StepReport> reports;
  for (Component* component : components_) {
    if (!controller_.allows(step, reports.emplace_back(component->attempt(seen_)))) break;
  }
  return reports;
}

void Stepper::commit() {
  const auto timer = timers_->time("rods");
  solver_.commit();
  controller_.commit(seen_.step);
  for (Component* component : components_) component->commit(seen_);
  columns_.follow_angles();
  heed_components();
}

void Stepper::step(double limit, const std::function<void()>& after_part) {
  if (dead_end_) fail(dead_end_->failure);
  if (state_.steps % resume_interval == 0) {
    solver_.forget_factorizations();
    for (Component* component : components_) component->forget_factorizations();
  }
  try {
    if (settings_->is_steady()) return solve_steady();
    if (state_.steps == limits::steps)
      throw Failure("the run has reached the most steps allowed", "raise 'time.tolerance'");
    Growth& growth = solver_.growth();
    growth.test_next_step(ending_.stop().reason == Until::steady);
    if (advance(limit) == Shortened::to_get_through) finish_in_parts(limit, after_part);

    solver_.variables().publish(state_);  // so that only the time itself counts as a change of the forcing
    const VariableErrors& variables = solver_.variable_errors();
    const bool has_jumped = variables.count() > 0 && (controller_.memory().history == 0 || switches_.is_due());
    const bool grows = growth.has_mode() || solver_.variable_growth().has_mode();
    if (grows) ending_.deny_steady();
    ending_.watch(state_, system_.components, !has_jumped && variables.are_steady() && !grows,
                  controller_.memory().jumped_at);
    apply_nudges();
    if (dead_end_ && dead_end_->arrival > 0 && ending_.ends_before(dead_end_->arrival, state_.t()))
      tell({"exit", dead_end_->notice});
    ++state_.steps;
  } catch (const Failure& failure) {
    fail(failure);
  }
}

void Stepper::apply_nudges() {
  const Vector of_bodies = solver_.growth().take_nudge();
  const Vector of_variables = solver_.variable_growth().take_nudge();
  for (MotionLevel& level : state_.levels) {
    if (of_bodies.size() > 0) level.q += of_bodies;
    level.inner.segment(solver_.variables().first(), of_variables.size()) += of_variables;
  }
}

/// The parts of a constant step make one row, with the means of their powers.
void Stepper::finish_in_parts(double limit, const std::function<void()>& after_part) {
  const double from = seen_.step.from;
  Powers work;
  int iterations = 0;
  for (int parts = 1;; ++parts) {
    add_share(work, seen_.solved().powers, seen_.step.dt());
    iterations += seen_.solved().iterations;
    if (state_.t() >= controller_.next_on_grid(from, std::min(limit, ending_.time()))) break;
    if (dead_end_) return;
    if (parts == most_parts) {
      throw SolverFailure(fmt::format("the rods move too far for one step, even in {} parts", parts),
                          "lower 'time.step', or remove it and 'time.scheme'");
    }
    if (after_part) after_part();
    advance(limit);
  }
  controller_.end_parts();
  seen_.step.from = from;
  Rates& whole = existing(seen_.rates);
  whole.iterations = iterations;
  whole.powers = {};
  add_share(whole.powers, work, 1 / seen_.step.dt());
  if (from > 0) {
    tell({"parts",
          "the rods have moved too far for one 'time.step', so it is taken in parts and the results may be far off; "
          "lower "
          "it, or leave the key out"});
  }
}

void Stepper::solve_steady() {
  for (bool is_resolved = false; !is_resolved; is_resolved = !system_.medium.needs_new_nodes(seen_.solved().flow)) {
    solver_.solve_steady({.variables = now().variables});
    for (Component* component : system_.components) std::ignore = component->attempt(seen_);
  }
  solver_.commit();
  for (Component* component : system_.components) component->commit(seen_);
  state_.steps = 1;
  heed_components();
}

Stepper::Stepper(const RunSettings& settings, System system, Timers& timers, Notify notify)
    : settings_(&settings),
      system_(std::move(system)),
      timers_(&timers),
      notices_(std::move(notify)),
      columns_(declare_columns(settings, system_.structure.bodies, system_.components, seen_)),
      controller_(controller_settings(settings.time)),
      solver_(settings, system_, state_, seen_, columns_, timers),
      switches_(solver_.switches(), solver_.all_variables(),
                settings.time.is_adaptive() ? settings.time.max_step : 50 * settings.time.step, state_),
      ending_(settings, columns_, solver_.variables().history(), system_.watch) {
  const TimeSettings& time = settings.time;
  owned_.push_back(std::make_unique<StepChecks>(time, system_.structure, state_));
  if (time.is_adaptive()) {
    auto forcing = std::make_unique<ForcingError>(settings);
    forcing_ = forcing.get();
    owned_.push_back(std::move(forcing));
    owned_.push_back(std::make_unique<MotionError>(time, system_.structure, state_));
  }
  for (const auto& component : owned_) components_.push_back(component.get());
  components_.insert(components_.end(),
                     {&solver_.growth(), &solver_.variable_growth(), &solver_.variable_errors(), &switches_});
  components_.insert(components_.end(), system_.components.begin(), system_.components.end());
  components_.push_back(&ending_);
}

void Stepper::start(const Sections* saved) try {
  initial_inner_ = solver_.initial_inner();
  if (saved != nullptr) {
    Archive archive(*saved);
    serialize(archive);
  } else {
    state_.levels = {{.q = system_.structure.initial, .inner = initial_inner_}};
    state_.elastic_energy = system_.structure.elastic_energy({now(), state_.q(), state_.inner()});
  }
  solver_.start();
  for (Component* component : components_) component->start(seen_);
  solver_.observe();
  columns_.follow_angles();
  heed_components();
  if (saved == nullptr) {
    solver_.variables().read_initial_columns(state_.levels.front().inner);
    switches_.note({now(), state_.inner(), Vector::Zero(state_.inner().size())});
  }
  if (ending_.holds_at_start()) tell({"until", "'time.until' holds already, so the run ends at once"});
} catch (const Failure& failure) {
  fail(failure);
}

void Stepper::serialize(Archive& archive) {
  state_.serialize(archive);
  controller_.serialize(archive);
  if (archive.is_loading()) solver_.require_fit(controller_.memory().history);
  // Earlier releases kept that column's value among the inner ones, and not its integral.
  if (archive.lacks("power levels") && solver_.variables().reads_dissipation()) note_jump();
  solver_.serialize(archive);
  notices_.serialize(archive);
  columns_.serialize(archive);
  for (Component* component : components_) component->serialize(archive);
  system_.medium.serialize(archive);
}

void Stepper::heed_components() {
  dead_end_.reset();
  for (const Component* component : components_) {
    for (const Warning& warning : component->warnings()) tell(warning);
    if (!dead_end_) dead_end_ = component->dead_end();
  }
}

void Stepper::tell(const Warning& warning) {
  notices_.tell_once(warning.kind,
                     warning.tells_time ? warning.text : fmt::format("at t = {:.6g} {}", state_.t(), warning.text));
}

void Stepper::fail(const Failure& failure, const std::string& context) const {
  const Bodies& bodies = system_.structure.bodies;
  std::string suspect;
  if (!bodies.empty() && dynamic_cast<const SolverFailure*>(&failure) != nullptr) {
    const Body& body = state_.velocity().size() == 0 ? *bodies.front() : fastest_body(bodies, state_.velocity());
    suspect = fmt::format(" ({}{})", body.title(), bodies.size() > 1 ? " is the fastest" : "");
  }
  throw RunFailure(
      fmt::format("{} at t = {:.6g}{}{}; {}", failure.what(), state_.t(), suspect, context, failure.remedy()),
      dynamic_cast<const ResourceFailure*>(&failure) != nullptr);
}

}  // namespace rodfsi
