#pragma once

#include "stepping/model.h"
#include "stepping/state.h"

namespace rodfsi {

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

/// The scheme that takes this step: bdf2 starts, and starts again after a jump, with a pseudo-implicit step.
[[nodiscard]] Scheme scheme_for_step(Scheme chosen, const State& state, const Span& span);

[[nodiscard]] Stage make_stage(Scheme scheme, const State& state, const Span& span, bool adaptive = false);

/// The polynomial through the first `count` values, at time t.
[[nodiscard]] Vector extrapolate(const std::vector<double>& times, const std::vector<Vector>& values, int count,
                                 double t);

/// The last solutions carried on to the end of the step.
[[nodiscard]] Motion predict(const State& state, const Span& span);

}  // namespace rodfsi
