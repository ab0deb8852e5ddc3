#include "stepping/motion_error.h"

namespace rodfsi {
namespace {

// docs/method.md has the reason and the test for each of these.
constexpr double extent_share = 0.02;
constexpr double least_size = 1e-8;
constexpr double largest_size = 0.5;
constexpr double drift_weight = 30;
constexpr double noisy_tolerance = 1e-3;
constexpr double most_loosening = 100;
constexpr double roughness_per_tolerance = 400;
constexpr double most_roughness = 0.2;
constexpr double far_move = 0.1;
constexpr double backing_off = 0.7;

}  // namespace

MotionError::MotionError(const TimeSettings& time, const Structure& structure, const State& state)
    : time_(&time),
      structure_(&structure),
      state_(&state),
      rounding_(1e-14 * (1 + relative_distance(structure.bodies, structure.initial))) {}

void MotionError::start(const Observation& now) {
  remeshes_ = state_->remeshes;
  note_contact(now.q);
}

double MotionError::size_of_motion(const Observation& end) const {
  const double move = end.step.dt() * relative_distance(structure_->bodies, end.solved().velocity);
  return std::clamp(std::max({steps_per_radian(*time_) * move, size_memory * memory_.size,
                              extent_share * std::min(memory_.extent, 1.0)}),
                    least_size, largest_size);
}

/// The place of a body that goes farther than the largest size in a step counts against that way.
double MotionError::smooth_error(const Vector& miss, const Vector& move, double scale) const {
  double largest = 0;
  for (const auto& body : structure_->bodies) {
    const double drift = body->drift(miss);
    const double share = largest_size / std::max(body->drift(move) / body->length(), largest_size);
    const double of_drift = time_->scheme == Scheme::bdf ? drift_weight * share * drift : 0;
    largest =
        std::max(largest, body->error_weight() * std::max(body->farthest_move(miss) - (1 - share) * drift, of_drift) /
                              body->length());
  }
  return largest / (time_->tolerance * scale + rounding_);
}

double MotionError::noisy_error(const Vector& miss, double scale) const {
  const double tolerance = std::clamp(noisy_tolerance, time_->tolerance, most_loosening * time_->tolerance);
  const double of_contact =
      memory_.contact_steps == 0
          ? 0
          : std::min(roughness_per_tolerance * time_->tolerance, most_roughness) * memory_.roughness;
  double largest = 0;
  for (const auto& body : structure_->bodies) {
    largest = std::max(largest, body->error_weight() * body->farthest_move(miss) /
                                    ((tolerance * scale + rounding_) * body->length() + of_contact));
  }
  return largest;
}

/// The medium sees the bodies where they are predicted to be, which is unstable once a step carries one about half its
/// length. Steps then hover at that limit and keep up a jitter, so a run that waits for a steady state backs off for
/// good.
StepReport MotionError::attempt(const Observation& end) {
  StepReport report = estimate(end);
  if (time_->until != Until::steady) return report;
  const double speed = relative_distance(structure_->bodies, end.solved().velocity);
  const bool is_unstable = !end.step.is_first() && report.allowance == 1 && report.error(end.step.order) > 1;
  if (is_unstable && speed * end.step.dt() > far_move) memory_.longest_move = backing_off * speed * end.step.dt();
  if (memory_.longest_move > 0) report.longest_step = memory_.longest_move / speed;
  return report;
}

StepReport MotionError::estimate(const Observation& end) const {
  const Step& step = end.step;
  if (step.from == 0 && time_->step > 0) return {};  // the user has chosen it

  // Just after a start the motion to come stands in for the recent one, unless that transient may be all of the run.
  const double transient = time_->until == Until::condition && !step.is_first() ? 0 : step.transient();
  const double coming = transient * relative_distance(structure_->bodies, end.solved().velocity);
  const double scale = std::max(size_of_motion(end), std::min(coming, largest_size));
  const auto errors = [&](const auto& error_of) {
    return local_errors(state_->levels, step, highest_bdf_order, [&](const std::vector<double>& weights) {
      return error_of(Vector(end.q - state_->levels.mean(weights, &MotionLevel::q)));
    });
  };
  if (step.is_first()) {
    return {errors([&](const Vector& change) {
      return relative_distance(structure_->bodies, change) / (time_->tolerance * scale + rounding_);
    })};
  }
  const Vector move = end.q - state_->q();
  const auto smooth = [&](const Vector& miss) { return smooth_error(miss, move, scale); };
  const auto noisy = [&](const Vector& miss) { return noisy_error(miss, scale); };
  if (memory_.contact_steps > 0) return {errors(noisy)};

  StepReport report{errors(smooth)};
  if (memory_.remesh_steps > 0 || state_->remeshes > remeshes_) {
    const int order = report.order_for(step.order);
    if (const double error = errors(noisy)[order]; error > 0) report.allowance = report.errors[order] / error;
  }
  return report;
}

void MotionError::commit(const Observation& end) {
  memory_.size = size_of_motion(end);
  memory_.extent = std::max(memory_.extent, relative_distance(structure_->bodies, end.q - structure_->initial));
  if (state_->remeshes > std::exchange(remeshes_, state_->remeshes)) memory_.remesh_steps = most_levels;
  for (int* left : {&memory_.remesh_steps, &memory_.contact_steps}) *left = std::max(*left - 1, 0);
  note_contact(end.q);
}

void MotionError::note_contact(const Vector& q) {
  for (const Interaction* interaction : structure_->interactions) {
    if (const double roughness = interaction->roughness(q); roughness > 0) {
      memory_.roughness = roughness;
      memory_.contact_steps = most_levels;
    }
  }
}

}  // namespace rodfsi
