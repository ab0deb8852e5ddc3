#pragma once

#include "stepping/model.h"
#include "stepping/state.h"

namespace rodfsi {

inline constexpr int highest_order = 5;
inline constexpr int solutions_kept = highest_order + 1;

/// One step in time. Where the forcing jumps at an end, `first` and `last` lie just inside the step.
struct Span {
  double from = 0;
  double to = 0;
  double first = 0;
  double last = 0;
  double next_first = 0;  ///< where the step after it takes up the forcing

  [[nodiscard]] double dt() const { return to - from; }
  [[nodiscard]] bool ends_at_jump() const { return next_first != last; }
};

/// How one step is taken.
struct Rule {
  Scheme scheme;
  int order = 1;
};

/// bdf and bdf2 start, and start again after a jump, with a pseudo-implicit step. `order` is for bdf.
[[nodiscard]] Rule rule_for_step(Scheme chosen, int order, const State& state, const Span& span);

[[nodiscard]] Stage make_stage(const Rule& rule, const State& state, const Span& span, bool adaptive = false);

/// An oscillation that meets the tolerance covers its amplitude in so many steps.
[[nodiscard]] inline double steps_per_radian(const TimeSettings& time) {
  if (!time.is_adaptive()) return 1;
  if (time.scheme == Scheme::bdf) return std::pow(6 * time.tolerance, -1.0 / 6);
  return time.scheme == Scheme::bdf2 ? std::cbrt(2 / (9 * time.tolerance)) : std::sqrt(0.5 / time.tolerance);
}

/// See Stage. A short step takes less, or it would have to move abruptly.
[[nodiscard]] inline double mending_share(const TimeSettings& time, const Span& span) {
  return std::min(std::sqrt(span.dt() / (time.is_adaptive() ? time.max_step : time.step)), 0.5);
}

/// The polynomial through the first `count` values, at time t.
[[nodiscard]] Vector extrapolate(const std::vector<double>& times, const std::vector<Vector>& values, int count,
                                 double t);

/// The last solutions carried on to the end of the step.
[[nodiscard]] Motion predict(const State& state, const Span& span);

}  // namespace rodfsi
