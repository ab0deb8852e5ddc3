#include "results/answers/reductions.h"

#include <algorithm>

namespace rodfsi {
namespace {

constexpr int parts = 8;
using Samples = std::array<double, parts + 1>;

Samples sample(const Curve& curve, double from, double to) {
  Samples values{};
  for (int k = 0; k <= parts; ++k) values[k] = curve(std::lerp(from, to, 1.0 * k / parts));
  return values;
}

/// Boole's rule on both halves, which are split again where a kink or a jump makes it differ from that on the whole.
double boole(const Curve& curve, double from, double to, const Samples& f, int depth = 0) {
  const auto rule = [&](int first, int stride) {
    return (7 * (f[first] + f[first + 4 * stride]) + 32 * (f[first + stride] + f[first + 3 * stride]) +
            12 * f[first + 2 * stride]) /
           90;
  };
  const double halves = (rule(0, 1) + rule(4, 1)) / 2;
  const auto [low, high] = std::minmax_element(f.begin(), f.end());
  const bool is_rough = std::abs(halves - rule(0, 2)) > 1e-5 * (*high - *low) + 1e-10 * std::abs(halves);
  if (!is_rough || depth == 10) return halves * (to - from);
  const double middle = (from + to) / 2;
  return boole(curve, from, middle, sample(curve, from, middle), depth + 1) +
         boole(curve, middle, to, sample(curve, middle, to), depth + 1);
}

/// The highest of sign * curve near a sample, by golden sections.
double peak(const Curve& curve, double sign, double from, double to, const Samples& values, int best) {
  double low = std::lerp(from, to, std::max(best - 1.0, 0.0) / parts);
  double high = std::lerp(from, to, std::min(best + 1.0, 1.0 * parts) / parts);
  double highest = sign * values[best];
  // At an end of the step the curve mostly just goes on rising.
  if ((best == 0 || best == parts) && sign * curve(std::lerp(from, to, best == 0 ? 1e-3 : 1 - 1e-3)) <= highest)
    return highest;
  for (int k = 0; k < 16; ++k) {
    const double left = std::lerp(high, low, 1 / std::numbers::phi);
    const double right = std::lerp(low, high, 1 / std::numbers::phi);
    const double at_left = sign * curve(left);
    const double at_right = sign * curve(right);
    highest = std::max({highest, at_left, at_right});
    if (at_left > at_right) {
      high = right;
    } else {
      low = left;
    }
  }
  return highest;
}

}  // namespace

double integrate(const Curve& curve, double from, double to) {
  return boole(curve, from, to, sample(curve, from, to));
}

void Statistics::add_step(const Curve& curve, double from, double to) {
  from = std::max(from, from_);
  to = std::min(to, to_);
  if (to - from <= 1e-12 * length() || gap) return;
  const Samples values = sample(curve, from, to);
  Samples squares{};
  std::transform(values.begin(), values.end(), squares.begin(), square);
  if (!first) first = values.front();
  last = values.back();
  integral += boole(curve, from, to, values);
  integral_of_square += boole([&](double t) { return square(curve(t)); }, from, to, squares);
  if (!std::isfinite(integral_of_square)) gap = to;

  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  const double margin = (*high - *low) / 2;
  if (*high + margin > highest)
    highest = std::max(highest, peak(curve, 1, from, to, values, static_cast<int>(high - values.begin())));
  if (*low - margin < lowest)
    lowest = std::min(lowest, -peak(curve, -1, from, to, values, static_cast<int>(low - values.begin())));
}

Cycles::Cycles(const Statistics& survey, Vec2 window)
    : level_(survey.mean()),
      below_(std::lerp(level_, survey.lowest, 0.3)),
      above_(std::lerp(level_, survey.highest, 0.3)),
      window_(std::move(window)) {}

void Cycles::add_step(const Curve& curve, double from, double to) {
  if (from > window_.y() && !rise_) return;
  const Samples values = sample(curve, from, to);
  for (int k = 0; k <= parts; ++k) {
    if (!rise_) since_rise_.include(values[k]);
    if (values[k] < below_) {
      was_below_ = true;
      rise_.reset();
    }
    if (was_below_ && !rise_ && values[k] >= level_) {
      double low = std::lerp(from, to, std::max(k - 1.0, 0.0) / parts);
      double high = std::lerp(from, to, 1.0 * k / parts);
      for (int halvings = 0; halvings < 40; ++halvings)
        (curve((low + high) / 2) < level_ ? low : high) = (low + high) / 2;
      rise_ = high;
    }
    if (rise_ && values[k] > above_) {
      if (*rise_ <= window_.y()) rises_.push_back({*rise_, since_rise_.low, since_rise_.high});
      since_rise_ = {values[k], values[k]};
      was_below_ = false;
      rise_.reset();
    }
  }
}

/// The least number after which the last ones repeat far better than after any smaller one.
int Cycles::rises_per_cycle(std::span<const Rise> rises, int in_window) const {
  constexpr int most = 8;
  constexpr double noticeable = 5e-3;
  const int last = length_of(rises) - 1;
  const double swing = (above_ - below_) / 0.3;
  int best = 1;
  double first = 0;
  double least = infinity;
  for (int lag = 1; lag <= most && lag < last && least > noticeable; ++lag) {
    double mismatch = 0;
    for (int k = last; k > std::max(last - std::max(lag, in_window - 1 - lag), lag); --k) {
      const Rise& a = rises[k];
      const Rise& b = rises[k - lag];
      const double spacing = a.t - rises[k - 1].t;
      mismatch = std::max({mismatch, std::abs(1 - (b.t - rises[k - lag - 1].t) / spacing),
                           std::abs(a.lowest - b.lowest) / swing, std::abs(a.highest - b.highest) / swing});
    }
    if (lag == 1) first = mismatch;
    // Rises that are nearly alike are a modulated beat, unless they repeat all but exactly.
    if (mismatch < std::min(least, square(first)) / 4) best = lag;
    least = std::min(least, mismatch);
  }
  return best;
}

std::optional<Cycles::Whole> Cycles::whole() const {
  std::vector<Rise> rises = rises_;
  const auto count_in_window = [&] {
    return static_cast<int>(std::ranges::count_if(rises, [&](const Rise& rise) { return rise.t >= window_.x(); }));
  };
  const int per_cycle = rises_per_cycle(rises, count_in_window());
  // The run may have ended before the last rise was confirmed.
  if (rise_ && *rise_ <= window_.y() && count_in_window() <= per_cycle) rises.push_back({*rise_, 0, 0});
  const int last = length_of(rises) - 1;
  if (count_in_window() == 0 || last < per_cycle) return std::nullopt;

  const int count = std::max((count_in_window() - 1) / per_cycle, 1);
  Range periods;
  for (int k = last; k > last - count * per_cycle; k -= per_cycle) periods.include(rises[k].t - rises[k - per_cycle].t);
  const Whole found{count, rises[last - count * per_cycle].t, rises[last].t, periods.high < 1.25 * periods.low};
  // The window must have seen a whole cycle, or its mean and extremes say nothing.
  const double length = window_.y() - window_.x();
  const bool has_seen_one = found.from >= window_.x() || (periods.high < 1.05 * length && periods.high > length / 2);
  return has_seen_one ? std::optional(found) : std::nullopt;
}

void Harmonic::add_step(const Curve& curve, double from, double to) {
  from = std::max(from, cycles_.from);
  to = std::min(to, cycles_.to);
  if (to <= from) return;
  const auto phase = [&](double t) {
    return 2 * pi * cycles_.count * (t - cycles_.from) / (cycles_.to - cycles_.from);
  };
  sum_ += std::complex(integrate([&](double t) { return curve(t) * std::cos(phase(t)); }, from, to),
                       integrate([&](double t) { return curve(t) * std::sin(phase(t)); }, from, to));
}

}  // namespace rodfsi
