#include "stepping/lookahead.h"

#include "core/time/events.h"

namespace rodfsi {
namespace {

constexpr int first_parts = 4;
/// Bounds on a smooth formula are loose by about this factor, and halving it takes 1.4 times the work.
constexpr double looseness = 4;
/// Of one view, for formulas whose bounds stay loose.
constexpr int most_smooth_splits = 512;
constexpr int most_splits = 4096;

struct Sample {
  double t;
  double value;
};

/// Whether it is for a short while far from where it mostly is, and comes back.
bool has_pulse(const Function& timing, Instant end) {
  constexpr int looks = 20;
  const TimeCourse course(timing, {});
  std::array<double, looks> values{};
  for (int k = 0; k < looks; ++k) values[k] = course(end.at(scattered(k + 1) * end));
  std::ranges::sort(values);
  const Range mostly{values[2], values[looks - 3]};
  const double height = course.tallest_pulse(end.at(0), end, mostly, 2 * mostly.width()).height;
  const auto excess = [&](double t) { return mostly.excess_of({course(end.at(t)), course(end.at(t))}); };
  return height > 2 * std::max({mostly.width(), excess(0), excess(end)});
}

/// Whether it jumps, or goes over to another level at once. Two such factors can make a pulse.
bool has_edge(const Function& timing, Instant end) {
  constexpr int looks = 256;
  const TimeCourse course(timing, {});
  double variation = 0;
  double steepest = 0;
  for (int k = 0; k < looks; ++k) {
    const Instant from = end.at(k * end / looks);
    const double to = (k + 1) * end / looks;
    const double change = std::abs(course(end.at(to)) - course(from));
    if (change > 0 && !course.bounds(from, to).is_continuous()) return true;
    variation += change;
    steepest = std::max(steepest, change);
  }
  return steepest > variation / 8;
}

/// A pulse may act only between the places at which its formula is watched, so its part in time is watched too.
std::vector<Signal> with_pulses(std::vector<Signal> signals, Instant end) {
  for (std::size_t k = 0, count = signals.size(); k < count; ++k) {
    const Function function = signals[k].function;
    for (const Function& timing : function.timings()) {
      if (has_pulse(timing, end) || (function.timings().size() > 1 && has_edge(timing, end)))
        signals.push_back({timing, {Arguments()}});
    }
  }
  return signals;
}

}  // namespace

Lookahead::Lookahead(std::vector<Signal> signals, Instant end, bool are_steered, int looks)
    : signals_(with_pulses(std::move(signals), end)), end_time_(end), least_range_(are_steered ? 1 : 1e-6) {
  for (const Signal& signal : signals_) {
    double range = 0;
    for (const Arguments& place : signal.places) {
      Channel& channel = channels_.emplace_back(Channel{{signal.function, place}});
      for (int k = 0; k < looks; ++k) channel.usual.include(channel.course(end.at(scattered(k) * end)));
      // Rounding in a function that only seems to depend on time must not count as change.
      range = std::max(range, channel.usual.width() + 1e-6 * std::abs(channel.usual.high) + 1e-300);
    }
    const std::span own = std::span(channels_).last(signal.places.size());
    for (const Channel& channel : own) {
      const TimeCourse::Pulse pulse = channel.course.tallest_pulse(end.at(0), end, channel.usual, range);
      range = std::max(range, pulse.height * pulse.duration / end);
    }
    for (Channel& channel : own) channel.range = range;
  }
}

bool Lookahead::has_settled(Instant from, double period) const {
  constexpr int moments = 512;
  return std::ranges::all_of(channels_, [&](const Channel& channel) {
    const double tolerance = 1e-4 * channel.range;
    const double last = channel.course(from.at(end_time_));
    for (int k = 0; k < moments; ++k) {
      // Most of them soon, where a ramp is still rising.
      const double t = std::lerp(from.t, end_time_, std::pow((k + scattered(k + 1)) / moments, 2));
      const double later =
          period > 0 ? channel.course(from.at(t + period * std::floor((end_time_ - t) / period))) : last;
      if (std::abs(channel.course(from.at(t)) - later) > tolerance) return false;
    }
    return period > 0 || channel.course.tallest_pulse(from, end_time_, {last, last}, tolerance).height <= tolerance;
  });
}

Lookahead::View Lookahead::view(Instant from, double to, double allowed) const {
  View all;
  for (const Channel& channel : channels_) {
    const View own = view_of(channel, from, to, allowed);
    all.roughness = std::max(all.roughness, own.roughness);
    if (own.jump && (!all.jump || own.jump->before < all.jump->before)) all.jump = own.jump;
  }
  return all;
}

/// From left to right, it bisects each part of the step until the bounds show that the part is as good as straight.
Lookahead::View Lookahead::view_of(const Channel& channel, Instant from, double to, double allowed) const {
  const TimeCourse& course = channel.course;
  const std::array nodes{course(from), course(from.at((from + to) / 2)), course(from.at(to))};
  Range seen = channel.usual;
  double range = channel.range;
  double stray = 0;
  const auto note = [&](double t, double value) {
    const double u = (t - from) / (to - from);
    const double parabola = (1 - u) * (1 - 2 * u) * nodes[0] + 4 * u * (1 - u) * nodes[1] + u * (2 * u - 1) * nodes[2];
    stray = std::max(stray, std::abs(value - parabola));
    seen.include(value);
    range = std::max({range, seen.width(), least_range_ * std::abs(value)});
    return Sample{t, value};
  };

  const Sample first = note(from, nodes[0]);
  std::vector ends{note(to, nodes[2])};
  for (int k = first_parts - 1; k > 0; --k) {
    // Uneven parts keep a period from hiding between the samples.
    const double t = std::lerp(from.t, to, (k + 0.6 * scattered(k) - 0.3) / first_parts);
    ends.push_back(note(t, course(from.at(t))));
  }

  const auto split = [&](const Sample& left, const Sample& right, int splits) -> std::optional<Sample> {
    if (right.t - left.t <= resolution()) return std::nullopt;
    const Bounds bounds = course.bounds(from.at(left.t), right.t);
    const double rise = std::abs(right.value - left.value);
    // Rounding can put a jump at the very end of a part, where the bounds miss it.
    const bool may_jump = (!bounds.is_continuous() && bounds.values.width() > allowed * range) ||
                          (bounds.values.low <= bounds.values.high && rise > bounds.values.width() + allowed * range);
    const bool may_swing = bounds.stray() > looseness * allowed * range;
    if (!(may_jump && splits < most_splits) && !(may_swing && splits < most_smooth_splits)) return std::nullopt;
    // A formula such as sin(t)/t has no value at one instant.
    double t = (left.t + right.t) / 2;
    double value = course(from.at(t), infinity);
    if (value == infinity) value = course(from.at(t = std::lerp(left.t, right.t, 0.4)));
    return note(t, value);
  };
  View result;
  bisect_in_order(first, std::move(ends), split, [&](const Sample& left, const Sample& right) {
    if (right.t - left.t <= resolution() && std::abs(right.value - left.value) > allowed * range)
      result.jump = {left.t, right.t};
    return !result.jump;
  });
  result.roughness = stray / range;
  return result;
}

}  // namespace rodfsi
