#include "stepping/control/scheme.h"

#include <algorithm>

#include "core/lagrange.h"

namespace rodfsi {

namespace {

/// How long before t the coordinates were what they were `back` steps ago. The start of a first step is not among the
/// state's times.
double age(const State& state, int back, double t) {
  return back < length_of(state.times) ? t - state.times[back] : t - state.t + state.last_step;
}

/// The polynomial of this degree through the last values, at time t. At a high order it is far more stable than a
/// prediction from the velocities.
Vector carry_on(const State& state, const Vector& now, const std::vector<Vector>& moves, int degree, double t) {
  std::vector<double> times{-age(state, 0, t)};
  std::vector<Vector> offsets{Vector::Zero(now.size())};
  for (int back = 1; back <= std::min(degree, std::max(length_of(state.times) - 1, 1)); ++back) {
    times.push_back(-age(state, back, t));
    offsets.emplace_back(offsets.back() - moves[back - 1]);
  }
  return now + extrapolate(times, offsets, length_of(times), 0);
}

/// The backward difference formula: the velocity is the slope at the step's end of the polynomial through the new
/// coordinates and the last `order` ones.
void use_backward_differences(int order, const State& state, const Span& span, Stage& stage) {
  std::vector<double> ages(order);
  for (int back = 0; back < order; ++back) ages[back] = age(state, back, span.to);
  double newest_weight = 0;
  for (const double since : ages) newest_weight += 1 / since;
  stage.gamma = 1 / newest_weight;

  const auto lead_of = [&](const std::vector<Vector>& moves, Eigen::Index size) {
    Vector behind = Vector::Zero(size);
    Vector lead = behind;
    for (int j = 1; j < order && size > 0; ++j) {
      double weight = -1 / ages[j];
      for (int m = 0; m < order; ++m) weight *= m == j ? 1 : ages[m] / (ages[m] - ages[j]);
      behind += moves[j - 1];
      lead += stage.gamma * weight * behind;
    }
    return lead;
  };
  stage.base += lead_of(state.moves, state.q.size());
  stage.inner_base += lead_of(state.inner_moves, state.inner.size());
}

}  // namespace

Rule rule_for_step(Scheme chosen, int order, const State& state, const Span& span) {
  if (chosen != Scheme::bdf && chosen != Scheme::bdf2) return {chosen};
  if (state.times.empty() || span.dt() >= 5 * state.last_step) return {Scheme::pseudo_implicit};
  return {chosen, chosen == Scheme::bdf2 ? 2 : std::min(order, length_of(state.times))};
}

Stage make_stage(const Rule& rule, const State& state, const Span& span, bool adaptive) {
  Stage stage{Forces::at_end, state.q, state.q, span.dt(), state.q, span.first, span.last};
  stage.inner_start = stage.inner_base = stage.inner_guess = state.inner;
  if (rule.scheme == Scheme::forward) stage.forces = Forces::at_start;
  if (rule.scheme == Scheme::semi_implicit) stage.forces = Forces::stabilized;
  if (rule.scheme != Scheme::bdf && rule.scheme != Scheme::bdf2) return stage;
  use_backward_differences(rule.order, state, span, stage);
  // A first step may have started from values that were stale or missing.
  if (state.inner.size() > 0 && state.times.size() > 1)
    stage.inner_guess = carry_on(state, state.inner, state.inner_moves, rule.order, span.to);
  if (rule.scheme == Scheme::bdf) {
    stage.geometry = carry_on(state, state.q, state.moves, rule.order, span.to);
    stage.turns_heads = true;
  } else if (adaptive) {
    // Adaptive steps keep the velocity smooth, so its prediction places the bodies better than a straight line does.
    stage.geometry =
        stage.end(extrapolate(state.times, state.velocities, std::min(length_of(state.times), 2), span.to));
  } else {
    stage.geometry = state.q + span.dt() / state.last_step * state.moves.front();
  }
  return stage;
}

Vector extrapolate(const std::vector<double>& times, const std::vector<Vector>& values, int count, double t) {
  if (count == 0) return {};
  Vector sum = Vector::Zero(values.front().size());
  std::vector<double> weights(count);
  lagrange_weights(std::span(times).first(count), t, weights);
  for (int i = 0; i < count; ++i) sum += weights[i] * values[i];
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
