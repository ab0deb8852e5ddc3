#include "stepping/variables/rate_defect.h"

#include "core/time/events.h"

namespace rodfsi {

RateDefect search_rate(const Variable& variable, InnerPath& path, const Step& step, double of_pulse, double of_jump,
                       double resolution) {
  constexpr int most_splits = 512;
  const auto rate = [&](double t) { return variable.rate(path.at(t)); };
  RateDefect found;
  bool may_jump = false;
  const auto split = [&](double from, double to, int splits) {
    const Bounds bounds = variable.rate_bounds(path.between(from, to));
    may_jump = !bounds.is_continuous() && bounds.values.width() * step.dt() > of_jump;
    const bool is_open = (may_jump || bounds.stray() * (to - from) > of_pulse) && splits < most_splits;
    return is_open && to - from > resolution ? std::optional((from + to) / 2) : std::nullopt;
  };
  bisect_in_order(step.first, {step.last, (step.first + step.last) / 2}, split, [&](double from, double to) {
    if (may_jump && to - from <= resolution && std::abs(rate(to) - rate(from)) * step.dt() > of_jump) {
      found.jump = from;
      return false;
    }
    const double middle = (from + to) / 2;
    const double defect = std::abs(rate(middle) - path.at(middle).rates[variable.first]);
    if (std::isfinite(defect)) found.integral += defect * (to - from);
    return true;
  });
  return found;
}

}  // namespace rodfsi
