#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/time/lagrange.h"
#include "core/time/step.h"

namespace rodfsi {

inline constexpr int highest_bdf_order = 5;
/// One more than a formula needs, to tell its error.
inline constexpr int most_levels = highest_bdf_order + 1;

/// The last few values of something, newest first. Each Level has its time `t`.
template <class Level>
class TimeLevels : public std::vector<Level> {
 public:
  using std::vector<Level>::vector;

  /// How many of them a step may use.
  [[nodiscard]] int usable(const Step& step) const { return std::min(length_of(*this), step.history + 1); }

  /// Adds the level at the end of the step, and keeps no more than `most`.
  void commit(const Step& step, Level level, int most = most_levels) {
    this->resize(std::min(usable(step), most - 1));
    this->insert(this->begin(), std::move(level));
  }

  /// The weights that give the polynomial through the newest `count`, at time t.
  [[nodiscard]] std::vector<double> weights_at(double t, int count) const {
    std::vector<double> times(count);
    std::vector<double> weights(count);
    for (int k = 0; k < count; ++k) times[k] = (*this)[k].t;
    lagrange_weights(times, t, weights);
    return weights;
  }

  /// The sum of one member or function of each of the newest, with these weights.
  template <class Part>
  [[nodiscard]] auto sum(std::span<const double> weights, const Part& part) const {
    using Value = std::decay_t<std::invoke_result_t<Part, const Level&>>;
    Value total = weights[0] * std::invoke(part, this->front());
    for (int k = 1; k < length_of(weights); ++k) total += weights[k] * std::invoke(part, (*this)[k]);
    return total;
  }

  /// Likewise for weights that add up to one. What has not changed keeps its last digit.
  template <class Part>
  [[nodiscard]] auto mean(std::span<const double> weights, const Part& part) const {
    using Value = std::decay_t<std::invoke_result_t<Part, const Level&>>;
    const Value& newest = std::invoke(part, this->front());
    Value change = 0 * newest;
    for (int k = 1; k < length_of(weights); ++k) change += weights[k] * (std::invoke(part, (*this)[k]) - newest);
    return Value(newest + change);
  }

  template <class Part>
  [[nodiscard]] auto extrapolate(double t, int count, const Part& part) const {
    return mean(weights_at(t, count), part);
  }

  /// Whether the times fall, as they must in a sound checkpoint.
  [[nodiscard]] bool is_ordered() const {
    return !this->empty() && std::ranges::adjacent_find(*this, std::less_equal(), &Level::t) == this->end();
  }
};

/// The backward difference formula (BDF): at the new time t, the slope of the polynomial through the new value y and
/// the last `order` levels is (y - base) / gamma, where the base is their mean with these weights.
struct BdfWeights {
  double gamma = 0;
  std::vector<double> base;

  BdfWeights(double step, std::vector<double> weights) : gamma(step), base(std::move(weights)) {}

  template <class Level>
  BdfWeights(const TimeLevels<Level>& levels, double t, int order) : base(levels.weights_at(t, order)) {
    for (int k = 0; k < order; ++k) gamma += 1 / (t - levels[k].t);
    gamma = 1 / gamma;
    for (int k = 0; k < order; ++k) base[k] *= gamma / (t - levels[k].t);
  }
};

/// How many levels a polynomial may go through. Much shorter steps would magnify their errors.
template <class Level>
[[nodiscard]] int even_levels(const TimeLevels<Level>& levels) {
  constexpr double least_ratio = 0.3;
  int count = 2;
  while (count < length_of(levels) && levels[count - 1].t - levels[count].t > least_ratio * (levels[0].t - levels[1].t))
    ++count;
  return count;
}

}  // namespace rodfsi
