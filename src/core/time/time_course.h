#pragma once

#include "core/function.h"

namespace rodfsi {

/// A function of time at one place, or on a straight path that passes it at its time. The function, and what the place
/// refers to, must outlive it.
class TimeCourse {
 public:
  TimeCourse(const Function& function, const Arguments& place, Vec3 velocity = Vec3::Zero())
      : function_(&function), place_(place), velocity_(std::move(velocity)) {
    for (const double value : place.more) more_.push_back(Bounds::constant(value));
  }

  [[nodiscard]] double operator()(Instant t, double if_none = 0) const {
    const Vec3 point = point_at(t);
    return function_->peek({place_.s, t, point.x(), point.y(), place_.more, point.z()}, if_none);
  }

  [[nodiscard]] Bounds bounds(Instant from, double to) const {
    const Vec3 a = point_at(from);
    const Vec3 b = point_at(to);
    return function_->bounds({Bounds::constant(place_.s), Bounds::line(from, to), Bounds::line(a.x(), b.x()),
                              Bounds::line(a.y(), b.y()), from.variables, more_, Bounds::line(a.z(), b.z())});
  }

  struct Pulse {
    double height = 0;
    double duration = 0;
    Instant t;
  };

  /// Roughly the tallest that goes beyond the `known` values. It is not looked for unless it may exceed `least`.
  [[nodiscard]] Pulse tallest_pulse(Instant from, double to, const Range& known, double least) const {
    constexpr int most_splits = 52;
    constexpr double split = 0.48;  // where no user puts a pulse, which would then seem long
    Pulse pulse;
    double possible = known.excess_of(bounds(from, to).values);
    for (int k = 0; k < most_splits && possible > std::max(least, 2 * pulse.height); ++k) {
      const Instant t = from.at(std::lerp(from.t, to, split));
      const double value = (*this)(t, known.low);
      if (const double height = known.excess_of({value, value}); height > pulse.height) pulse = {height, to - from, t};
      const double before = known.excess_of(bounds(from, t).values);
      const double after = known.excess_of(bounds(t, to).values);
      (before >= after ? to : from.t) = t;
      possible = std::max(before, after);
    }
    return pulse;
  }

  /// Its tallest pulse from t = 0 on, over its value then.
  [[nodiscard]] Pulse tallest_pulse(Instant end) const {
    if (!function_->uses_time()) return {};
    const double start = (*this)(end.at(0));
    return tallest_pulse(end.at(0), end, {start, start}, 0);
  }

 private:
  [[nodiscard]] Vec3 point_at(double t) const {
    return Vec3(place_.x, place_.y, place_.z) + (t - place_.t) * velocity_;
  }

  const Function* function_;
  Arguments place_;
  Vec3 velocity_;
  std::vector<Bounds> more_;
};

/// About what a pulse of its rate adds to a value, before the value's own effect on that rate takes as much away.
/// rate_after(change) is the rate at the pulse's time.
template <class Rate>
[[nodiscard]] double dose_of(const TimeCourse::Pulse& pulse, const Rate& rate_after) {
  double dose = pulse.height * pulse.duration;
  if (dose == 0 || !std::isfinite(dose)) return 0;
  const double alone = rate_after(0.0);
  while (dose > 0 && std::abs(rate_after(dose) - alone) > pulse.height) dose /= 10;
  return dose;
}

}  // namespace rodfsi
