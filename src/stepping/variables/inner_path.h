#pragma once

#include "stepping/control/scheme.h"

namespace rodfsi {

/// The inner values and their rates within a step that is being tried, as polynomials of its order.
class InnerPath {
 public:
  InnerPath(const State& state, const Rule& rule, const Span& span, const Stage& stage, const Vector& end)
      : times_{span.to, state.t}, values_{end, state.inner}, rates_{(end - stage.inner_base) / stage.gamma} {
    const int earlier = std::min(rule.order, length_of(state.inner_rates));
    for (int back = 1; back < earlier; ++back) {
      times_.push_back(state.times[back]);
      values_.emplace_back(values_.back() - state.inner_moves[back - 1]);
    }
    rates_.insert(rates_.end(), state.inner_rates.begin(), state.inner_rates.begin() + earlier);
  }

  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] const std::vector<Vector>& values() const { return values_; }
  [[nodiscard]] const Vector& end() const { return values_.front(); }
  [[nodiscard]] const Vector& end_rates() const { return rates_.front(); }

  /// What does not change stays as it is to the last digit, since a condition may ask for equality.
  [[nodiscard]] Vector values_at(double t) const {
    std::vector<Vector> changes = values_;
    for (Vector& change : changes) change -= end();
    return end() + extrapolate(times_, changes, length_of(changes), t);
  }
  [[nodiscard]] Vector rates_at(double t) const { return extrapolate(times_, rates_, length_of(rates_), t); }

 private:
  std::vector<double> times_;  ///< newest first
  std::vector<Vector> values_;
  std::vector<Vector> rates_;
};

}  // namespace rodfsi
