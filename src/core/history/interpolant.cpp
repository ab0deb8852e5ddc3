#include "core/history/interpolant.h"

#include <algorithm>
#include <cmath>

#include "core/types.h"

namespace rodfsi {

Interpolant::Interpolant(std::span<const double> times, std::span<const double> values, int first) {
  times_[0] = times[first + 1];
  differences_[0] = values[first + 1];
  if (std::isnan(values[first + 1])) return;
  // The first row has no rates, so the first step's come from those after it.
  const bool has_start = !std::isnan(values[first]);
  const double middle = (times[first] + times[first + 1]) / 2;
  double product = 1;
  std::array<double, 2> last_terms{};
  for (int low = first + 1, high = low; count_ < (has_start ? most_samples : 3); ++count_) {
    const auto difference = [&](int k) {
      if (k < 0 || k >= length_of(times) || std::isnan(values[k])) return infinity;
      double quotient = values[k];
      for (int j = 0; j < count_; ++j) quotient = (quotient - differences_[j]) / (times[k] - times_[j]);
      return std::isfinite(quotient) ? quotient : infinity;
    };
    const double left = difference(low - 1);
    const double right = count_ == 1 && has_start ? infinity : difference(high + 1);
    // Of two smooth sides it takes the one that keeps the samples centred.
    const bool goes_left = std::abs(left) * (first - low > high - first - 1 ? 2 : 0.5) < std::abs(right);
    const int next = goes_left ? low - 1 : high + 1;
    product *= middle - times_[count_ - 1];
    const double term = std::abs(product * (goes_left ? left : right));
    if (!std::isfinite(term)) return;
    // Any one term may happen to vanish, as the first does at a peak.
    if (count_ <= 2) last_terms[1] = std::abs(values[next] - values[goes_left ? low : high]);
    if (term > std::max(last_terms[0], last_terms[1])) return;
    last_terms = {term, last_terms[0]};
    times_[count_] = times[next];
    differences_[count_] = goes_left ? left : right;
    (goes_left ? low : high) = next;
  }
}

double Interpolant::operator()(double t) const {
  double value = differences_[count_ - 1];
  for (int k = count_ - 2; k >= 0; --k) value = differences_[k] + (t - times_[k]) * value;
  return value;
}

double Interpolant::slope(double t) const {
  double value = differences_[count_ - 1];
  double slope = 0 * value;  // NaN stays so
  for (int k = count_ - 2; k >= 0; --k) {
    slope = value + (t - times_[k]) * slope;
    value = differences_[k] + (t - times_[k]) * value;
  }
  return slope;
}

bool jumps_in_step(std::span<const double> times, std::span<const double> values, int first) {
  if (first < 1 || first + 2 >= length_of(times)) return false;
  const auto slope = [&](int k) { return (values[k + 1] - values[k]) / (times[k + 1] - times[k]); };
  return slope(first) != 0 && slope(first - 1) / slope(first) < 0.1 && slope(first + 1) / slope(first) < 0.1;
}

}  // namespace rodfsi
