#pragma once

#include <optional>
#include <vector>

#include "core/bounds.h"
#include "core/time/step_report.h"

namespace rodfsi {

/// Goes from `left` through the parts that have these ends, the last first. split(left, right, splits so far) returns
/// a point at which to cut a part, or nothing. take(left, right) gets each uncut part, and returns whether to go on.
template <class Point, class Split, class Take>
void bisect_in_order(Point left, std::vector<Point> ends, const Split& split, const Take& take) {
  for (int splits = 0; !ends.empty();) {
    if (const std::optional<Point> cut = split(left, ends.back(), splits)) {
      ends.push_back(*cut);
      ++splits;
      continue;
    }
    if (!take(left, ends.back())) return;
    left = ends.back();
    ends.pop_back();
  }
}

/// The first time after `from` at which a condition has this truth, to within `resolution`, however briefly. It bisects
/// each of so many even `parts` wherever bounds(a, b) of the condition leave that open.
template <class Condition, class BoundsOf>
[[nodiscard]] std::optional<double> first_time(bool truth, double from, double to, int parts, double resolution,
                                               const Condition& holds, const BoundsOf& bounds) {
  constexpr int most_splits = 2048;  // for a condition that no bounds decide
  std::vector<double> ends;
  for (int part = parts; part > 0; --part) ends.push_back(std::lerp(from, to, 1.0 * part / parts));
  std::optional<double> found;
  const auto split = [&](double left, double right, int splits) -> std::optional<double> {
    const double middle = (left + right) / 2;
    found = holds(right) == truth ? std::optional(right) : std::nullopt;
    if (right - left <= resolution || middle <= left || middle >= right) return std::nullopt;
    return found || (splits < most_splits && bounds(left, right).may_be(truth)) ? std::optional(middle) : std::nullopt;
  };
  bisect_in_order(from, std::move(ends), split, [&](double /*left*/, double /*right*/) { return !found; });
  return found;
}

/// A jump that the solution brings about moves a little with each solve, so a brief first step goes across it.
class JumpCrossing {
 public:
  JumpCrossing(const Step& step, double max_step)
      : from_(step.from), dt_(step.dt()), brief_(1e-6 * max_step + 2e-13 * step.to) {}

  [[nodiscard]] bool is_under_way() const { return dt_ <= 3 * brief_; }
  [[nodiscard]] double resolution() const { return brief_ / 100; }

  [[nodiscard]] StepReport of_jump_at(double t) const {
    if (t < from_ + 1.5 * brief_) return {.event = from_ + 2 * brief_, .needs_restart = true};
    return {.event = t - brief_ / 2};
  }

 private:
  double from_;
  double dt_;
  double brief_;
};

}  // namespace rodfsi
