#include "transport/species/step_error.h"

namespace rodfsi {
namespace {

constexpr double first_change = 0.01;  // of the range, for the step whose error nothing tells
constexpr double least_scale = 1e-3;   // of the largest so far

/// What errors count against: how uneven the field is, or if it is even, how far it has come or has yet to fall.
double size_of(const Placement& at, const Vector& values, const Account& account) {
  return std::max(at.rms_about(values, at.usual(values)),
                  std::min(at.rms(values), at.rms_about(values, account.first_usual)));
}

}  // namespace

Pace::Judgement judge_step(const Pace& pace, const Levels& levels, const Stride& stride, const Placement& at,
                           Level& tried) {
  const double left_of_youth = pace.youth(stride);
  std::vector<double> scales;
  double first_excess = 0;
  for (int k = 0; k < length_of(tried.values); ++k) {
    Account& account = tried.accounts[k];
    const double size = size_of(at, tried.values[k], account);
    const double change = at.rms(tried.values[k] - levels[0].values[k]);
    account.largest_rms = std::max(account.largest_rms, size);
    // Just after a start the change to come stands in for the size.
    scales.push_back(std::max({size, least_scale * account.largest_rms, change * left_of_youth / stride.dt,
                               1e-7 * at.rms(tried.values[k]), 1e-200}));
    const double before = std::max(levels[0].accounts[k].widest, at.rms(levels[0].values[k]));
    if (before > 0) first_excess = std::max(first_excess, change / (first_change * std::max(before, account.widest)));
  }
  return pace.judge(times_of(levels), stride, first_excess, [&](const std::vector<double>& weights) {
    Pace::Surprise largest(0.0, 0);
    for (int k = 0; k < length_of(scales); ++k) {
      const Vector guess = blend(levels, weights, [k](const Level& level) -> const Vector& { return level.values[k]; });
      largest = std::max(largest, {at.rms(tried.values[k] - guess) / scales[k], k});
    }
    return largest;
  });
}

}  // namespace rodfsi
