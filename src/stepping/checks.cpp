#include "stepping/checks.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

constexpr int swings_of_an_instability = 6;
constexpr double most_turn_lag = 0.7;  // radians
constexpr double most_turn_lag_in_parts = 0.1;
constexpr double most_stretch_lag = 0.5;  // the logarithm of the ratio

}  // namespace

const Body& fastest_body(const Bodies& bodies, const Vector& velocity) {
  const auto speed = [&](const Body& body) {
    return velocity.segment(body.first_coordinate(), body.coordinates()).norm();
  };
  return **std::max_element(bodies.begin(), bodies.end(),
                            [&](const auto& a, const auto& b) { return speed(*a) < speed(*b); });
}

StepReport StepChecks::attempt(const Observation& end) {
  if (time_->scheme == Scheme::forward) require_stable(end);
  if (!time_->is_adaptive() && end.step.can_shorten) require_close(end);
  if (const auto pair = structure_->obstruction(state_->q(), end.q, Interaction::Path::of_step))
    throw Collision(*pair + " collide", "raise 'contact.force' or 'contact.gap'");
  for (const auto& body : structure_->bodies) body->require_possible(end.q);

  return {};
}

/// Throws as soon as the explicit scheme is seen to be unstable.
void StepChecks::require_stable(const Observation& end) {
  const Bodies& bodies = structure_->bodies;
  const Rates& rates = end.solved();
  const double dt = end.step.dt();
  Vector swing = rates.velocity;
  if (state_->solved_levels(end.step) >= 2) {
    swing -= state_->velocity();
    const Vector last_swing = state_->velocity() - state_->levels[1].velocity;
    const bool grows_back =
        swing.dot(last_swing) < -last_swing.squaredNorm() && dt * relative_distance(bodies, swing) > 1e-9;
    tried_swings_ = grows_back ? growing_swings_ + 1 : 0;
  }
  // Stiffness over resistance along the velocity is a lower bound of the fastest rate, and dt times that must be
  // below 2.
  const bool too_stiff =
      rates.stiffness_power > 2 * rates.powers.dissipation && dt * relative_distance(bodies, rates.velocity) > 1e-9;
  if (!too_stiff && tried_swings_ < swings_of_an_instability) return;
  throw Failure(fmt::format("the explicit scheme is unstable for {}", fastest_body(bodies, swing).title()),
                fmt::format("lower 'time.step' from {:.6g}, or choose 'time.scheme: semi-implicit' or 'bdf2'", dt));
}

/// The bodies end a constant step turned and stretched much as the medium saw them. The paper's schemes take any turn.
void StepChecks::require_close(const Observation& end) const {
  const Vector& predicted = end.solved().predicted;
  const double most_turn = end.step.is_part ? most_turn_lag_in_parts : most_turn_lag;
  for (const auto& body : structure_->bodies) {
    if (body->largest_stretch(predicted, end.q) > most_stretch_lag)
      throw StepFailure(body->title() + " stretches too far in one step", "lower 'time.step'");
  }
  if (time_->is_multistep() && largest_turn(structure_->bodies, end.q - predicted) > most_turn)
    throw SolverFailure("a rod turns too far in one step", "lower 'time.step'");
}

}  // namespace rodfsi
