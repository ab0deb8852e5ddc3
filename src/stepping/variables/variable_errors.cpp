#include "stepping/variables/variable_errors.h"

#include <algorithm>

namespace rodfsi {

template <>
struct Fields<VariableErrors::Record> {
  static auto of(auto& v) { return std::tie(v.scale, v.floor, v.travel, v.started_at, v.swings); }
};

namespace {

constexpr double variable_memory = 0.98;  // per step
constexpr double floor_share = 1e-3;      // of the largest scale so far
constexpr double value_share = 1e-6;
constexpr int swings_of_noise = 8;
constexpr double noise_allowance = 8;
constexpr double settled_share = 2e-3;

double size_of(const Variable& variable, const Vector& all) {
  return all.segment(variable.first, variable.weights.size()).lpNorm<Eigen::Infinity>();
}

}  // namespace

VariableErrors::VariableErrors(const std::vector<Variable>& variables, const TimeSettings& time)
    : variables_(&variables), time_(&time), records_(variables.size()), tried_(records_) {}

void VariableErrors::serialize(Archive& archive) {
  if (variables_->empty()) return;
  archive.section("variable errors", records_);
  require_sound(records_.size() == variables_->size());
}

double VariableErrors::scale(int variable, double move, double size) const {
  const Record& record = records_[variable];
  return std::max(
      {steps_per_radian(*time_) * move, variable_memory * record.scale, record.floor, value_share * size, 1e-200});
}

VariableErrors::Estimate VariableErrors::estimate(const State& state, const Span& span, const InnerPath& path,
                                                  double fastest_rate) {
  Estimate found{.fastest_rate = fastest_rate};
  if (variables_->empty()) return found;
  std::vector<Vector> surprises;
  for (int order = 1; order <= std::min(length_of(state.times), highest_order); ++order)
    surprises.emplace_back(path.end_rates() - extrapolate(state.times, state.inner_rates, order, span.to));

  tried_ = records_;
  for (int k = 0; k < length_of(*variables_); ++k) {
    const Variable& variable = (*variables_)[k];
    Record& record = tried_[k];
    const double rate = size_of(variable, path.end_rates());
    record.scale = scale(k, span.dt() * rate, size_of(variable, path.end()));
    record.floor = std::max(record.floor, floor_share * record.scale);
    record.travel += span.dt() * rate;
    if (state.times.empty()) record.started_at = span.from;
    // Just after a start, the change to come stands in for the recent one.
    const double coming = rate * (record.started_at + std::min(time_->max_step, 1 / fastest_rate) - span.to);
    double least = infinity;
    for (int order = 1; order <= length_of(surprises); ++order) {
      const double error =
          span.dt() / (order + 1) * size_of(variable, surprises[order - 1]) / std::max(record.scale, coming);
      found.of_order[order] = std::max(found.of_order[order], error);
      least = std::min(least, error);
    }

    // A rate that is only noise, as of a force that is zero by symmetry, would shrink the steps without end.
    if (surprises.size() < 2 || least < 0.1 * time_->tolerance) continue;
    const auto own = [&](const Vector& all) { return all.segment(variable.first, variable.weights.size()); };
    const bool swings = own(surprises[0]).dot(own(state.inner_rates[0]) - own(state.inner_rates[1])) < 0;
    record.swings = std::max(record.swings + (swings ? 1 : -1), 0);
    if (record.swings < swings_of_noise) continue;
    record.floor = noise_allowance * record.scale;
    record.swings = 0;
  }
  return found;
}

bool VariableErrors::are_steady(const Vector& rates, double t) const {
  for (int k = 0; k < length_of(*variables_); ++k) {
    if (2 * t * size_of((*variables_)[k], rates) > settled_share * records_[k].travel + records_[k].floor) return false;
  }
  return true;
}

}  // namespace rodfsi
