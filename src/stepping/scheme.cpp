#include "stepping/scheme.h"

#include <algorithm>

namespace rodfsi {

Scheme scheme_for_step(Scheme chosen, const State& state, const Span& span) {
  const bool has_history = !state.times.empty() && span.dt() < 5 * state.last_step;
  return chosen == Scheme::bdf2 && !has_history ? Scheme::pseudo_implicit : chosen;
}

Stage make_stage(Scheme scheme, const State& state, const Span& span, bool adaptive) {
  Stage stage{Forces::at_end, state.q, state.q, span.dt(), state.q, span.first, span.last};
  if (scheme == Scheme::forward) stage.forces = Forces::at_start;
  if (scheme == Scheme::semi_implicit) stage.forces = Forces::stabilized;
  if (scheme == Scheme::bdf2) {
    const double ratio = span.dt() / state.last_step;
    const Vector last_move = state.q - state.q_before;
    stage.base += ratio * ratio / (1 + 2 * ratio) * last_move;
    stage.gamma *= (1 + ratio) / (1 + 2 * ratio);
    // Adaptive steps keep the velocity smooth, so its prediction places the rods better than a straight line does.
    stage.geometry =
        adaptive ? stage.end(extrapolate(state.times, state.velocities, std::min(length_of(state.times), 2), span.to))
                 : Vector(state.q + ratio * last_move);
  }
  return stage;
}

Vector extrapolate(const std::vector<double>& times, const std::vector<Vector>& values, int count, double t) {
  if (count == 0) return {};
  Vector sum = Vector::Zero(values.front().size());
  for (int i = 0; i < count; ++i) {
    double weight = 1;
    for (int j = 0; j < count; ++j) weight *= i == j ? 1 : (t - times[j]) / (times[i] - times[j]);
    sum += weight * values[i];
  }
  return sum;
}

namespace {

/// Extrapolates with as many values as still make the corrections shrink.
Vector best_extrapolation(const std::vector<double>& times, const std::vector<Vector>& values, double t) {
  Vector best = extrapolate(times, values, std::min(length_of(values), 1), t);
  double correction = best.norm();
  for (int count = 2; count <= length_of(values); ++count) {
    Vector next = extrapolate(times, values, count, t);
    const double change = (next - best).norm();
    if (change >= correction) break;
    correction = change;
    best = std::move(next);
  }
  return best;
}

}  // namespace

Motion predict(const State& state, const Span& span) {
  if (state.times.empty()) return {Vector::Zero(state.q.size()), state.flows.empty() ? Vector() : state.flows.front()};
  return {best_extrapolation(state.times, state.velocities, span.to),
          best_extrapolation(state.times, state.flows, span.to)};
}

}  // namespace rodfsi
