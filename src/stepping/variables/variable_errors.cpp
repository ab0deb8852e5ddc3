#include "stepping/variables/variable_errors.h"

#include "stepping/motion_error.h"

#include "core/time/events.h"
#include "stepping/variables/rate_defect.h"

namespace rodfsi {
namespace {

constexpr double value_share = 1e-6;
constexpr int swings_of_noise = 8;
constexpr double noise_allowance = 8;
/// The defect is far larger than the error of a smooth step, so it serves only to tell of what the step has missed.
constexpr double defect_allowance = 30;
constexpr double settled_share = 2e-3;

auto part_of(const Variable& variable, const Vector& all) {
  return all.segment(variable.first, variable.weights.size());
}

double norm_of(const Variable& variable, const Vector& all) {
  return part_of(variable, all).lpNorm<Eigen::Infinity>();
}

/// For about how much of this time its rate will last. Just after a start the slopes are rough, hence the limit.
double lasting(const Variable& variable, const Observation& end, double time) {
  constexpr int most_halvings = 12;
  const Vector& rates = end.solved().inner;
  for (int k = 0; k < most_halvings && variable.rate && time > end.step.dt(); ++k, time /= 2) {
    if (!(variable.rate({end.step.end().at(end.step.last + time), end.inner + time * rates, rates}) /
              rates[variable.first] <
          0.5))
      break;
  }
  return time;
}

}  // namespace

VariableErrors::VariableErrors(std::vector<Variable> variables, const TimeSettings& time, const State& state)
    : variables_(std::move(variables)), time_(&time), state_(&state), records_(variables_.size()), tried_(records_) {}

void VariableErrors::serialize(Archive& archive) {
  if (variables_.empty()) return;
  archive.section("variable sizes", records_);
  require_sound(records_.size() == variables_.size());
}

double VariableErrors::size_of_change(int variable, double change, double value) const {
  const Record& record = records_[variable];
  return std::max({steps_per_radian(*time_) * change, size_memory * record.size, record.floor,
                   variables_[variable].least_size, value_share * value, 1e-200});
}

StepReport VariableErrors::attempt(const Observation& end) {
  if (variables_.empty()) return {};
  const Step& step = end.step;
  const Rates& rates = end.solved();
  // A transient is over once the fastest variable has relaxed.
  const double transient =
      std::min(step.calm, step.transient_end - step.from - std::max(time_->transient() - 1 / rates.fastest_rate, 0.0));
  std::optional<InnerPath> path;
  const JumpCrossing crossing(step, time_->max_step);
  StepReport report;
  double defect = 0;
  double jump = infinity;
  tried_ = records_;
  for (int k = 0; k < count(); ++k) {
    const Variable& variable = variables_[k];
    const double rate = norm_of(variable, rates.inner);
    Record& record = tried_[k];
    record.size = size_of_change(k, step.dt() * rate, norm_of(variable, end.inner));
    record.floor = std::max(record.floor, least_size_share * record.size);
    record.travel += step.dt() * rate;
    if (!time_->is_adaptive() || (step.from == 0 && time_->step > 0)) continue;

    const double allowed =
        time_->tolerance / variable.error_weight * std::max(record.size, rate * lasting(variable, end, transient));
    const auto values_of = [&](const MotionLevel& level) { return Vector(part_of(variable, level.inner)); };
    const std::vector<double> errors =
        local_errors(state_->levels, step, highest_bdf_order, [&](const std::vector<double>& weights) {
          return (part_of(variable, end.inner) - state_->levels.mean(weights, values_of)).lpNorm<Eigen::Infinity>() /
                 allowed;
        });
    report.errors.resize(errors.size());
    std::ranges::transform(errors, report.errors, report.errors.begin(), std::ranges::max);
    watch_for_noise(k, end, errors);
    if (!variable.rate || crossing.is_under_way()) continue;
    if (!path) path.emplace(*state_, step, end.inner, rates.inner);
    // A stiff variable soon forgets what its rate has missed.
    const double negligible = allowed * (1 + step.dt() * rates.fastest_rate);
    const RateDefect found =
        search_rate(variable, *path, step, defect_allowance * negligible, negligible, crossing.resolution());
    defect = std::max(defect, found.integral / (defect_allowance * negligible));
    jump = std::min(jump, found.jump);
  }
  if (jump < infinity) return crossing.of_jump_at(jump);
  if (defect > 1) std::ranges::fill(report.errors, std::max(defect, report.error(step.order)));
  return report;
}

/// A rate that is only noise, as of a force that is zero by symmetry, would shrink the steps without end.
void VariableErrors::watch_for_noise(int index, const Observation& end, const std::vector<double>& errors) {
  if (state_->solved_levels(end.step) < 2 ||
      std::ranges::min(std::span(errors).subspan(std::max(end.step.order - 1, 1))) < 0.1)
    return;
  const auto own = [&](const Vector& all) { return part_of(variables_[index], all); };
  const Vector& last = state_->levels[0].inner_rates;
  const bool swings = (own(end.solved().inner) - own(last)).dot(own(last) - own(state_->levels[1].inner_rates)) < 0;
  Record& record = tried_[index];
  record.swings = std::max(record.swings + (swings ? 1 : -1), 0);
  if (record.swings < swings_of_noise) return;
  record.floor = noise_allowance * record.size;
  record.swings = 0;
}

bool VariableErrors::are_steady() const {
  const double horizon = std::clamp(time_->end - state_->t(), 2 * state_->t(), 100 * state_->t());
  for (int k = 0; k < count(); ++k) {
    const double to_come = horizon * norm_of(variables_[k], state_->levels.front().inner_rates);
    if (to_come > settled_share * records_[k].travel + records_[k].floor) return false;
  }
  return true;
}

}  // namespace rodfsi
