#include "stepping/stability/growth.h"

#include <fmt/format.h>

#include "stepping/checks.h"

namespace rodfsi {
namespace {

// docs/method.md has the reason and the test for these.
constexpr double negligible_growth = 0.2;  // in one step, as the stiffness bounds it
constexpr int steps_between_searches = 20;
constexpr int steps_in_contact = 3;
constexpr double long_step = 100;  // in e-folds
constexpr int arnoldi_vectors = 8;
constexpr double facet_factor = 10;
constexpr double least_growth = 0.02;  // of the bodies' own speed
constexpr double least_growth_per_radian = 0.002;
constexpr double nudge_size = 1e-6;  // body lengths
constexpr double most_e_folds = 30;  // which bring out a start of 1e-13

}  // namespace

void Growth::serialize(Archive& archive) {
  if (archive.lacks("growth")) return;
  archive.section("growth", memory_);
  require_sound(!has_mode() || memory_.shape.size() == structure_->initial.size());
}

bool Growth::examine(const Stage& stage, const Solution& solution, const Linearize& linearize) {
  if (!solution.stiffness) return false;
  const Stiffness& stiffness = *solution.stiffness;
  const bool is_stale =
      memory_.age >= (memory_.is_in_contact && has_mode() ? steps_in_contact : steps_between_searches);
  if (is_stale) memory_.bound = 0;
  double rate = std::max(
      is_test_ ? 1 / time_->end : std::max(negligible_growth / stage.step.dt(), facet_factor * memory_.facet_rate),
      memory_.bound);
  const std::optional<Vector> direction = stiffness.unstable_direction(rate);
  if (!direction && !is_test_ && !(is_stale && has_mode())) return false;

  const auto unit = [&](const Vector& v) { return Vector(v / relative_distance(structure_->bodies, v)); };
  Vector start = 0.1 * unit(stiffness.any_direction());
  if (direction) start += unit(*direction);
  if (has_mode()) start += memory_.shape;
  for (int k = 0; k < 100 && direction && stiffness.unstable_direction(rate *= 1.5); ++k) {
  }
  memory_.bound = direction ? rate : 0;

  const auto search = [&](double length) {
    const LinearStep step = linearize(length);
    Vector whole = Vector::Zero(step.weights.size());
    whole.head(start.size()) = start;
    return growing_modes(step, whole, (is_test_ ? 3 : 2) * arnoldi_vectors / 2);
  };
  const double length = is_test_ ? std::max(stage.gamma, time_->end / 50) : stage.gamma;
  std::vector<Eigenmode> modes = search(length);
  // Over a far longer step, a mode that grows is as small as those that decay.
  if (length * memory_.bound > long_step) std::ranges::move(search(1 / memory_.bound), std::back_inserter(modes));
  choose_mode(modes, solution.motion.velocity);
  memory_.age = 0;
  return true;
}

void Growth::choose_mode(const std::vector<Eigenmode>& modes, const Vector& velocity) {
  const double speed = relative_distance(structure_->bodies, velocity);
  const double earlier = std::exchange(memory_.rate, 0);
  memory_.size = 0;
  for (const auto& [rate, shape] : modes) {
    const double least = std::max({1 / time_->end, least_growth * speed, least_growth_per_radian * std::abs(rate),
                                   2 * memory_.false_rate, is_test_ ? 0 : facet_factor * memory_.facet_rate});
    if (rate.real() < least) continue;
    memory_.size = std::max(memory_.size, std::abs(rate));
    if (rate.real() < memory_.rate) continue;
    memory_.rate = rate.real();
    memory_.shape = shape.head(velocity.size()) / relative_distance(structure_->bodies, shape);
  }
  if (has_mode()) return;
  if (memory_.is_in_contact) memory_.facet_rate = std::max(memory_.facet_rate, earlier);
  memory_.e_folds = 0;
  memory_.is_nudged = false;
}

/// The errors are those of y' = rate y.
StepReport Growth::attempt(const Observation& end) {
  StepReport report;
  for (int order = 0; order <= highest_bdf_order && has_mode(); ++order) {
    const int power = std::max(order, 1) + 1;
    report.errors.push_back(std::pow(memory_.size * end.step.dt(), power) / power / (2 * time_->tolerance));
  }
  return time_->is_adaptive() ? report : StepReport();
}

void Growth::commit(const Observation& end) {
  ++memory_.age;
  warnings_.clear();
  memory_.is_in_contact =
      std::ranges::any_of(structure_->interactions, [&](const Interaction* one) { return one->roughness(end.q) > 0; });
  if (!memory_.is_in_contact) memory_.facet_rate = 0;
  if (!has_mode()) return;
  if (!time_->is_adaptive() && memory_.rate * end.step.dt() > 1) {
    warnings_.push_back(
        {"instability",
         fmt::format("{} is unstable, as in buckling, but a step of {:.3g} is too long to let it move, "
                     "so the results are wrong from here on; remove 'time.step', or lower it below {:.1g}",
                     fastest_body(structure_->bodies, memory_.shape).title(), end.step.dt(), 0.1 / memory_.size)});
  }
  const double amplitude =
      std::abs(end.solved().velocity.dot(memory_.shape)) / memory_.shape.squaredNorm() / memory_.rate;
  if (amplitude > 10 * nudge_size) {
    memory_.e_folds = 0;
    memory_.is_nudged = false;
    return;
  }
  memory_.e_folds += std::min(memory_.rate * end.step.dt(), 1.0);
  const bool is_due = memory_.e_folds > most_e_folds;
  if (!memory_.is_nudged && (is_due || (is_test_ && amplitude < 1e-7 * nudge_size))) {
    nudge();
  } else if (is_due) {
    memory_ = {.false_rate = memory_.rate};
  }
}

void Growth::nudge() {
  // Its sign must not depend on the elements or on rounding.
  const double largest = memory_.shape.lpNorm<Eigen::Infinity>();
  const double first = *std::ranges::find_if(memory_.shape, [&](double x) { return std::abs(x) > 0.4 * largest; });
  nudge_ = std::copysign(nudge_size, first) * memory_.shape;
  memory_.e_folds = 0;
  memory_.is_nudged = true;
  warnings_.push_back(
      {"nudge", fmt::format("{} is in an unstable balance, so it gets a nudge of {:.0e} of its length "
                            "along the mode that grows, at the rate {:.3g}; to choose the side and the "
                            "delay yourself, start it off that balance",
                            fastest_body(structure_->bodies, memory_.shape).title(), nudge_size, memory_.rate)});
}

}  // namespace rodfsi
