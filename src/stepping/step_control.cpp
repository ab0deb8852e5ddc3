#include "stepping/step_control.h"

#include <algorithm>

namespace rodfsi {
namespace {

constexpr double safety = 0.85;
constexpr double most_growth = 2;                // bdf2 is zero-stable up to 1 + sqrt(2)
constexpr double first_step_share = 1.0 / 1024;  // of the longest step
constexpr double first_move = 1e-3;              // rod lengths that the unchecked first step may cover
constexpr double scale_memory = 0.98;            // per step
constexpr double extent_share = 0.02;
constexpr double largest_scale = 0.5;
constexpr double least_scale = 1e-8;

}  // namespace

StepControl::StepControl(const Model& model, const std::vector<Rod>& rods) : time_(&model.time), rods_(&rods) {
  if (model.time.is_adaptive()) lookahead_.emplace(time_signals(model), model.time.end);
}

Span StepControl::plan(const State& state) const {
  return lookahead_ ? plan_adaptive(state) : plan_constant(state);
}

Span StepControl::plan_constant(const State& state) const {
  const double step = time_->step;
  // Rounded, so that rows carry the times that users expect, and `t < 0.3` turns false on time.
  double to = rounded((std::floor(state.t / step + 1e-6) + 1) * step, 15);
  if (to > time_->end - 1e-6 * step) to = time_->end;
  // After a collision, equal shorter steps lead back to the grid.
  if (const double shortened = state.control.next_step; shortened > 0 && shortened < 0.999 * (to - state.t)) {
    to = state.t + (to - state.t) / round_up((to - state.t) / shortened);
  }
  return {state.t, to, state.t, to, to};
}

/// Steps come from a ladder of eight to the octave. They then change seldom, and not at all with rounding errors.
double StepControl::on_ladder(double dt) const {
  return time_->max_step * std::exp2(std::min(std::floor(8 * std::log2(dt / time_->max_step) + 1e-6), 0.0) / 8);
}

Span StepControl::plan_adaptive(const State& state) const {
  // With rods, their error sets the accuracy, and this only keeps about ten steps in a period.
  const double allowed = rods_->empty() ? std::min(0.1 * time_->tolerance, 1e-3) : 1e-3;
  const double left = time_->end - state.t;
  double dt = state.control.next_step;
  if (dt == 0) dt = state.steps == 0 && time_->step > 0 ? time_->step : first_step_share * time_->max_step;
  if (dt < left && dt > left / 2) dt = dt * 1.001 > left ? left : left / 2;

  Span span{.from = state.t, .first = state.forcing_time};
  const auto end_at = [&](double t) { span.to = span.last = span.next_first = t; };
  end_at(dt >= left ? time_->end : state.t + dt);
  const double instant = 100 * lookahead_->resolution();
  while (!is_too_short(span.dt(), state.t)) {
    const Lookahead::View view = lookahead_->view(span.first, span.last, allowed);
    if (view.roughness <= allowed) break;
    if (!view.jump) {
      end_at(state.t + on_ladder(span.dt() * std::clamp(std::cbrt(allowed / view.roughness), 0.3, 0.9)));
    } else if (view.jump->before < state.t + instant) {
      span.first = view.jump->after;
    } else {
      const double neat = rounded(view.jump->after, 10);
      span.to = std::abs(neat - view.jump->after) < instant ? neat : view.jump->after;
      if (span.to > time_->end - instant) span.to = time_->end;
      span.last = view.jump->before;
      span.next_first = view.jump->after;
    }
  }
  return span;
}

bool StepControl::accept(State& state, Scheme scheme, const Span& span, const Stage& stage,
                         const Vector& velocity) const {
  StepMemory& memory = state.control;
  const double dt = span.dt();
  if (!lookahead_) {
    memory.next_step = 2 * memory.next_step < time_->step ? 2 * memory.next_step : 0;
    return true;
  }

  const double move = dt * relative_distance(*rods_, velocity);
  const double tolerance = time_->tolerance;
  double factor = 1;
  if (state.times.empty()) {
    const bool chosen_by_user = state.steps == 0 && time_->step > 0;
    const double longest = std::max(first_move, tolerance);
    if (move > longest && !chosen_by_user) {
      memory.next_step = on_ladder(dt * std::max(0.01, 0.5 * longest / move));
      return false;
    }
  } else {
    // The local error is C dt^(order + 1) times a derivative of q, which the velocity's surprise reveals.
    const int order = scheme == Scheme::bdf2 && state.times.size() > 1 ? 2 : 1;
    const double surprise =
        relative_distance(*rods_, velocity - extrapolate(state.times, state.velocities, order, span.to));
    const double error = (order == 2 ? stage.gamma / 3 : dt / 2) * surprise;

    // Errors count against the size of the recent motion. An oscillation that meets the tolerance covers its
    // amplitude in this many steps, so a tiny beat gets as many steps a period as a large one.
    const double steps_per_radian =
        time_->scheme == Scheme::bdf2 ? std::cbrt(2 / (9 * tolerance)) : std::sqrt(0.5 / tolerance);
    const double scale = std::clamp(std::max({steps_per_radian * move, scale_memory * memory.motion_scale,
                                              extent_share * std::min(memory.extent, 1.0)}),
                                    least_scale, largest_scale);
    factor = safety * std::pow(tolerance * scale / error, 1.0 / (order + 1));
    if (error > tolerance * scale) {
      memory.next_step = on_ladder(dt * std::max(factor, 0.2));
      return false;
    }
    memory.motion_scale = scale;
  }
  // A step that stays the same keeps the prediction and the factorization good.
  if (factor > safety + 0.07 && factor < 1.15) factor = 1;
  memory.next_step = span.ends_at_jump() ? 0 : on_ladder(dt * std::min(factor, most_growth));
  return true;
}

bool StepControl::shorten(State& state, const Span& span) const {
  state.control.next_step = lookahead_ ? on_ladder(span.dt() / 4) : span.dt() / 2;
  return !is_too_short(state.control.next_step, state.t);
}

bool StepControl::is_too_short(double dt, double t) const {
  return dt < std::max(lookahead_ ? 1e-12 * time_->max_step : 1e-5 * std::min(time_->step, time_->end), 1e-12 * t);
}

}  // namespace rodfsi
