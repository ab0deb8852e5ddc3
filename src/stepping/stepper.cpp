#include "stepping/stepper.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/limits.h"
#include "stepping/columns.h"

namespace rodfsi {
namespace {

constexpr int tries_before_restart = 3;
constexpr int most_parts = 200;
constexpr double hopeless_turn = 1.2;  // radians

template <class Value>
void remember(std::vector<Value>& newest_first, Value value) {
  if (length_of(newest_first) == solutions_kept) newest_first.pop_back();
  newest_first.insert(newest_first.begin(), std::move(value));
}

/// Bodies this close may meet within one long step.
double reach_of_a_step(const Scene& scene) {
  return scene.greatest_length() / 4;
}

/// The last flow stays, as a first guess and for pictures.
void forget_solutions(State& state) {
  state.times.clear();
  state.moves.clear();
  state.velocities.clear();
  if (!state.flows.empty()) state.flows.resize(1);
}

void add_part(Rates& sum, const Rates& part, double share) {
  sum.iterations += part.iterations;
  sum.stabilization_power += share * part.stabilization_power;
  sum.input_power += share * part.input_power;
  sum.body_powers.resize(part.body_powers.size());
  for (std::size_t k = 0; k < part.body_powers.size(); ++k) sum.body_powers[k] += share * part.body_powers[k];
  sum.medium.dissipation += share * part.medium.dissipation;
  if (part.medium.pressure_power)
    sum.medium.pressure_power = sum.medium.pressure_power.value_or(0) + share * *part.medium.pressure_power;
}

Voyage voyage_of(const Model& model, const Scene& scene, Timers& timers) {
  constexpr double usual_tolerance = 5e-4;
  const TimeSettings& time = model.time;
  // The default for rigid bodies alone is far stricter than what they carry needs.
  const double share = has_rigid(model.bodies) && !has_rods(model.bodies) ? 4 : 1;
  const int order = time.scheme == Scheme::bdf ? highest_order : (time.is_multistep() ? 2 : 1);
  return {scene,
          model.mesh,
          timers,
          time.end,
          time.max_step,
          time.is_adaptive() ? share * time.tolerance : usual_tolerance,
          model.solver.tolerance,
          order};
}

bool fits(const State& state, const Model& model) {
  const auto is_whole = [&](const Vector& q) { return q.size() == coordinates_of(model.bodies); };
  const int solutions = length_of(state.times);
  const int moves_needed = model.time.scheme == Scheme::bdf ? solutions : std::min(solutions, 1);
  return is_whole(state.q) && std::all_of(state.moves.begin(), state.moves.end(), is_whole) &&
         std::all_of(state.velocities.begin(), state.velocities.end(), is_whole) &&
         (model.is_steady() || length_of(state.moves) >= moves_needed) && solutions <= solutions_kept &&
         length_of(state.velocities) == solutions && length_of(state.flows) <= std::max(solutions, 1) &&
         state.steps >= 0 && state.t >= 0;
}

}  // namespace

Stepper::Stepper(Unstarted /*tag*/, Model model, Notify notify)
    : model_(std::move(model)),
      scene_(make_scene(model_.domain, model_.bodies)),
      passengers_(make_passengers(model_)),
      medium_(model_.medium.make(
          {scene_, model_.bodies, passengers_, model_.fluid, model_.mesh, model_.time.end, timers_})),
      structure_(scene_, model_.bodies, model_.contact, {model_.magnetic_field, medium_->buoyancy()}),
      solver_(model_.solver, timers_),
      control_(model_, scene_.initial),
      notices_(std::move(notify)),
      columns_(declare_columns(model_, state_, seen_, passengers_)),
      ending_(model_, scene_.initial, columns_) {}

Stepper::Stepper(Model model, Notify notify, const Sections* saved)
    : Stepper(Unstarted(), std::move(model), std::move(notify)) {
  try {
    if (saved != nullptr) {
      Archive archive(*saved);
      serialize(archive);
    } else {
      state_.q = scene_.initial;
      state_.elastic_energy = structure_.elastic_energy(state_.q, 0);
    }
    start();
    power_meter_.start(structure_, state_.q, state_.t);
    observe(std::nullopt);
    if (ending_.start(columns_)) warn_once("until", "'time.until' holds already, so the run ends at once");
  } catch (const Failure& failure) {
    fail(failure);
  }
}

void Stepper::start() {
  medium_->start(state_.q);
  const std::optional<FlowGrid> grid = medium_->grid();
  const Voyage voyage = voyage_of(model_, scene_, timers_);
  for (const auto& passenger : passengers_) grid ? passenger->start(voyage, *grid) : passenger->start_meshless(voyage);
}

void Stepper::require_fit(const Model& model, const Sections& saved) {
  Archive archive(saved);
  Stepper(Unstarted(), model, {}).serialize(archive);
}

void Stepper::serialize(Archive& archive) {
  state_.serialize(archive);
  if (archive.is_loading()) require_sound(fits(state_, model_), "its rods do not fit the case");
  control_.serialize(archive);
  stability_.serialize(archive);
  notices_.serialize(archive);
  power_meter_.serialize(archive, model_.bodies);
  columns_.serialize(archive);
  ending_.serialize(archive);
  for (const auto& passenger : passengers_) passenger->serialize(archive);
  medium_->serialize(archive);
}

void Stepper::fail(const Failure& failure, const std::string& context) const {
  const Bodies& bodies = model_.bodies;
  std::string suspect;
  if (!bodies.empty()) {
    const Body& body = state_.velocities.empty() ? *bodies.front() : fastest_body(bodies, state_.velocities.front());
    if (std::string_view(failure.what()).find(std::string(body.kind()) + " '") == std::string_view::npos)
      suspect = fmt::format(" ({}{})", body.title(), bodies.size() > 1 ? " is the fastest" : "");
  }
  throw SimulationError(
      fmt::format("{} at t = {:.6g}{}{}; {}", failure.what(), state_.t, suspect, context, failure.remedy()));
}

void Stepper::step() {
  if (dead_end_) fail(*dead_end_);
  if (state_.steps % resume_interval == 0) {
    solver_.forget_factorizations();
    for (const auto& passenger : passengers_) passenger->forget_factorizations();
  }
  try {
    if (model_.is_steady()) return solve_steady();
    if (state_.steps == limits::steps)
      throw Failure("the run has reached the most steps allowed", "raise 'time.tolerance'");
    Archive before;
    if (ending_.awaits_condition()) serialize(before);
    take_whole_step();
    if (const std::optional<double> met =
            ending_.watch(state_, seen_.bodies.value_or(BodyRates()).velocity, columns_, passengers_)) {
      const bool went_past = *met < state_.t;
      if (went_past) undo(std::move(before).saved());
      ending_.meet_condition_at(*met);
      if (went_past) take_whole_step();
    }
    if (dead_end_) look_past_open_side();
    ++state_.steps;
  } catch (const Failure& failure) {
    fail(failure);
  }
}

void Stepper::take_whole_step() {
  const double from = state_.t;
  control_.stop_at(ending_.time());
  if (take_step() == Shortened::to_get_through) finish_in_parts(from);
}

void Stepper::undo(const Sections& before) {
  const Notices told = notices_;
  Archive archive(before);
  serialize(archive);
  notices_ = told;
  start();
  solver_.forget_pattern();
  observe(std::nullopt);
}

/// A body stops a little short of an open side, so a condition that asks for the side itself is met there.
void Stepper::look_past_open_side() {
  if (!seen_.bodies || !at_open_side(structure_, structure_.surfaces.positions(state_.q))) return;
  const double speed = relative_distance(model_.bodies, seen_.bodies->velocity) * scene_.greatest_length();
  if (!ending_.would_hold(state_.t + 2 * scene_.least_thickness() / speed)) return;
  ending_.meet_condition_at(state_.t);
  warn_once("exit",
            "a rod has reached an open side, within its thickness of meeting 'time.until', so the run ends here");
}

void Stepper::show(Passenger& passenger) const {
  if (!seen_.rates || state_.flows.empty()) return;
  const Stride stride{.t = state_.t, .q = state_.q, .dt = seen_.rates->dt};
  if (const auto step = medium_->meshless_step(state_.flows.front(), stride)) passenger.follow_meshless(*step);
  if (const std::optional<FlowStep> step = medium_->step(state_.flows.front(), stride)) passenger.follow(*step);
}

Stepper::Shortened Stepper::take_step() {
  const bool adaptive = model_.time.is_adaptive();
  Shortened shortened = Shortened::no;
  for (int tries = 0;; ++tries) {
    // An error that does not fall with the step is a jump, from a new mesh or from a forcing that went unseen.
    if (tries == tries_before_restart && adaptive) forget_solutions(state_);
    const Span span = control_.plan(state_);
    try {
      if (try_step(span)) return shortened;
      if (!control_.has_run_out(state_.t)) continue;
      throw StepFailure("the motion is too abrupt to follow", "look for a singular forcing, or raise 'time.tolerance'");
    } catch (const StepFailure& failure) {
      const bool in_contact = seen_.min_gap.value_or(infinity) < reach_of_a_step(scene_) ||
                              dynamic_cast<const Collision*>(&failure) != nullptr;
      if (!adaptive && shortened == Shortened::no)
        shortened = in_contact ? Shortened::for_contact : Shortened::to_get_through;
      if (model_.bodies.empty() && !adaptive) throw;
      control_.shorten(span);
      if (control_.has_run_out(state_.t))
        fail(failure, fmt::format(", although the step has shrunk to {:.3g}", span.dt()));
    }
  }
}

/// The parts of a constant step make one row, with the means of their powers.
void Stepper::finish_in_parts(double from) {
  const double to = control_.next_on_grid(from);
  Rates sum;
  for (int parts = 1;; ++parts) {
    add_part(sum, *seen_.rates, seen_.rates->dt / (to - from));
    if (state_.t >= to) break;
    if (dead_end_) return;
    if (parts == most_parts) {
      throw Failure(fmt::format("the rods move too far for one step, even in {} parts", parts),
                    "lower 'time.step', or remove it and 'time.scheme'");
    }
    take_step();
  }
  sum.dt = to - from;
  sum.medium.boundaries = std::move(seen_.rates->medium.boundaries);
  seen_.rates = std::move(sum);
  control_.end_parts();
  if (from > 0) {
    warn_once("parts",
              "the rods have moved too far for one 'time.step', so it is taken in parts and the results may be far "
              "off; lower it, or leave the key out");
  }
}

bool Stepper::try_step(const Span& span) {
  const bool adaptive = model_.time.is_adaptive();
  const bool can_shorten = !control_.is_last_try(span);  // a snap that outruns that only has to be survived
  const Rule rule = control_.rule(state_, span);
  Stage stage = make_stage(rule, state_, span, adaptive);
  stage.mending = mending_share(model_.time, span);
  if (stage.geometry != state_.q) {
    const auto timer = timers_.time("rods");
    const Vector ahead = stage.geometry - state_.q;
    stage.geometry =
        state_.q + structure_.surfaces.free_fraction(state_.q, ahead, Surfaces::Sides::solid_and_open) * ahead;
  }
  // The step would be refused anyway, and Newton's method can take long to fail.
  if (can_shorten && (adaptive || model_.time.is_multistep())) stage.most_turn = hopeless_turn;
  Solution solution = solve(stage, span, !adaptive || !can_shorten);

  const auto timer = timers_.time("rods");
  const Vector q = stage.end(solution.motion.velocity);
  if (rule.scheme == Scheme::forward) stability_.require_stable(model_.bodies, solution, span.dt(), state_);
  if (can_shorten && !adaptive) require_close(model_.time.scheme, control_.is_in_parts(), stage.geometry, q);
  require_clear_path(structure_, state_.q, q);
  for (const auto& body : model_.bodies) body->require_possible(q);
  if (!control_.accept(state_, rule, span, stage, solution.motion.velocity)) return false;
  require_balanced(solution);
  const Stride stride{span.to, span.last, q, solution.motion.velocity, span.dt(), !state_.times.empty()};
  if (!carry_passengers(span, stride, solution.motion.flow)) return false;
  warn_once("instability", instability_warning(model_, solution, span.dt()));
  advance(span, stage, rule.scheme, std::move(solution));
  return true;
}

/// Returns false, and leaves them where they were, if the step is too long for one of them.
bool Stepper::carry_passengers(const Span& span, const Stride& stride, const Vector& flow) {
  if (const std::optional<MeshlessStep> meshless = medium_->meshless_step(flow, stride)) {
    for (const auto& passenger : passengers_) passenger->follow_meshless(*meshless);
  }
  const std::optional<FlowStep> step = medium_->step(flow, stride);
  if (!step) return true;
  for (const auto& passenger : passengers_) {
    if (!control_.heed(passenger->attempt(*step), span)) return false;
  }
  for (const auto& passenger : passengers_) passenger->follow(*step);
  return true;
}

Solution Stepper::solve(const Stage& stage, const Span& span, bool may_restart) {
  if (medium_->place(stage.geometry, stage.time(), state_.flows)) {
    ++state_.remeshes;
    solver_.forget_pattern();
    control_.note_new_mesh();
  }
  const Motion guess = predict(state_, span);
  medium_->expect(stage, {span.to, span.last, stage.geometry, guess.velocity, span.dt(), !state_.times.empty()});
  try {
    return solver_.solve(structure_, stage, *medium_, guess);
  } catch (const StepFailure&) {
    if (stage.forces != Forces::at_end || !may_restart) throw;
    // Over a long step, or a snap, the prediction can be a worse start than none.
    return solver_.solve(structure_, stage, *medium_, {.velocity = Vector::Zero(state_.q.size())}, Start::far);
  }
}

/// A polygon's contact forces are not quite normal to a round wall, and a fluid at rest drifts by rounding.
void Stepper::require_balanced(const Solution& solution) const {
  require_no_net_force(model_, scene_, solution.balance.loads);
  if (solution.medium.drift == 0 || seen_.min_gap.value_or(infinity) < 2 * model_.contact.gap) return;
  if (solution.medium.drift * model_.time.end > 1e-7 * scene_.domain.diameter()) throw unheld_fluid();
}

/// A fluid with a memory takes several solves.
Solution Stepper::settle(const Stage& stage, const Span& instant) {
  for (;;) try {
      Solution solution = solve(stage, instant, false);
      if (medium_->has_settled()) return solution;
      state_.flows = {std::move(solution.motion.flow)};
    } catch (const StepFailure&) {
      if (state_.flows.empty() || !medium_->retreat()) throw;
    }
}

void Stepper::solve_steady() {
  const Span instant{.to = 1};
  Stage stage = make_stage({Scheme::forward}, state_, instant);
  if (model_.medium.inner_viscosity) stage.inner_viscosity = model_.medium.inner_viscosity(scene_.least_thickness());
  Solution solution = settle(stage, instant);
  if (solution.medium.drift > 0) throw unheld_fluid();
  require_no_net_force(model_, scene_, solution.balance.loads);
  std::ignore = carry_passengers(instant, {.q = state_.q, .velocity = solution.motion.velocity}, solution.motion.flow);
  state_.steps = 1;
  state_.times = {0};
  state_.velocities = {solution.motion.velocity};
  state_.flows = {solution.motion.flow};

  std::vector<double> powers =
      power_meter_.mean_powers(model_.bodies, solution, structure_.elastic_energies(state_.q, 0), 0, false);
  observe(Rates{0, solution.iterations, 0, solution.input_power, solution.medium, std::move(powers)},
          BodyRates{solution.motion.velocity, solution.balance.unbalanced, state_.q, solution.balance.on_medium,
                    medium_->buoyancy()});
}

/// The change of the energy with time at fixed coordinates, over a step that ends at q with that energy. It is taken
/// where the scheme takes its forces, and for bdf and bdf2 as the mean of both ends.
double Stepper::forcing_work(const Span& span, const Stage& stage, Scheme scheme, const Vector& q,
                             double energy) const {
  const auto at_old_place = [&](double t) { return structure_.elastic_energy(state_.q, t) - state_.elastic_energy; };
  if (scheme == Scheme::pseudo_implicit) return at_old_place(span.last);
  const double at_new_place = at_old_place(span.first) + energy - structure_.elastic_energy(q, span.first);
  return stage.forces == Forces::at_end ? (at_old_place(span.last) + at_new_place) / 2 : at_new_place;
}

void Stepper::advance(const Span& span, const Stage& stage, Scheme scheme, Solution solution) {
  Vector q = stage.end(solution.motion.velocity);
  std::vector<double> energies = structure_.elastic_energies(q, span.last);
  const double energy = std::accumulate(energies.begin(), energies.end(), 0.0);
  const double input_power = solution.input_power + forcing_work(span, stage, scheme, q, energy) / span.dt();
  std::vector<double> powers = power_meter_.mean_powers(model_.bodies, solution, std::move(energies), span.dt(),
                                                        model_.time.is_multistep() && !state_.times.empty());
  BodyRates of_bodies{solution.motion.velocity, std::move(solution.balance.unbalanced),
                      stage.forces == Forces::at_end ? q : stage.start, std::move(solution.balance.on_medium),
                      medium_->buoyancy()};

  remember(state_.moves, Vector(q - state_.q));
  state_.q = std::move(q);
  state_.elastic_energy = energy;
  state_.last_step = span.dt();
  state_.t = span.to;
  state_.forcing_time = span.next_first;
  control_.note_step(span, state_.q - scene_.initial);

  remember(state_.times, span.to);
  remember(state_.velocities, std::move(solution.motion.velocity));
  remember(state_.flows, std::move(solution.motion.flow));
  // The guess that outlived a restart has no time, so it must not be extrapolated.
  if (state_.flows.size() > state_.times.size()) state_.flows.pop_back();
  if (span.ends_at_jump()) forget_solutions(state_);
  observe(Rates{span.dt(), solution.iterations, solution.stabilization_power, input_power, std::move(solution.medium),
                std::move(powers)},
          std::move(of_bodies));
}

void Stepper::warn_once(const std::string& kind, const std::optional<std::string>& warning) {
  if (warning) notices_.tell_once(kind, fmt::format("at t = {:.6g} {}", state_.t, *warning));
}

void Stepper::observe(std::optional<Rates> rates, std::optional<BodyRates> of_bodies) {
  const Vector& q = state_.q;
  const Surfaces::Points points = structure_.surfaces.positions(q);
  const std::optional<Surfaces::Pair> closest = structure_.surfaces.closest(points);
  structure_.surfaces.note_clearance(points);
  dead_end_ = dead_end(structure_, points, closest);

  seen_ = {.energy = state_.elastic_energy,
           .triangles = medium_->triangles(),
           .rates = std::move(rates),
           .bodies = std::move(of_bodies)};
  columns_.follow_angles();
  if (closest) seen_.min_gap = closest->distance;
  const bool in_contact = closest && model_.contact.enabled && closest->distance < model_.contact.gap;
  if (seen_.bodies) seen_.on_obstacles = structure_.loads_on_obstacles(*seen_.bodies, in_contact);
  if (closest && in_contact) {
    seen_.energy += structure_.contact_energy(q);
    control_.note_contact();
    const Surfaces& surfaces = structure_.surfaces;
    const bool is_on_rod =
        !model_.bodies[surfaces.vertices()[std::min(closest->vertex, closest->segment)].body]->is_rigid();
    notices_.tell_once("contact",
                       fmt::format("contact first acts at t = {:.6g}, between {}{}", state_.t, surfaces.title(*closest),
                                   is_on_rod ? fmt::format(", near s = {:.3g}", surfaces.arc_length(*closest)) : ""));
  }
  for (int k = 0; k < length_of(model_.bodies); ++k) {
    const bool is_pressed = seen_.rates && !seen_.rates->medium.body_pressures.empty();
    for (const Warning& warning : model_.bodies[k]->warnings(q, is_pressed ? seen_.rates->medium.body_pressures[k] : 0))
      warn_once(warning.kind, warning.text);
  }
  for (const auto& passenger : passengers_) {
    for (const Warning& warning : passenger->warnings()) warn_once(warning.kind, warning.text);
  }
  if (!seen_.rates) return;
  for (const Warning& warning : seen_.rates->medium.warnings) warn_once(warning.kind, warning.text);
  warn_once("false flow", false_flow_warning(seen_.rates->medium));
  warn_once("far flow", far_flow_warning(seen_.rates->medium, scene_, model_.fluid, model_.time.end));
}

std::optional<FlowPicture> Stepper::picture(Moment moment) const {
  if (state_.flows.empty()) return std::nullopt;
  return medium_->picture(coordinates(moment), state_.flows.front(), moment);
}

std::vector<Cloud> Stepper::clouds(Moment moment) const {
  std::vector<Cloud> all;
  for (const auto& passenger : passengers_) passenger->add_clouds(all, moment);
  return all;
}

}  // namespace rodfsi
