#pragma once

#include "body/nodal_body.h"
#include "core/gauss.h"

namespace rodfsi {

/// The largest of curvature(element, fraction of it).
/// A cubic's curvature is best at its two Gauss points, and overshoots a peak at its ends. So an inner peak is that of
/// a parabola through those points, but no higher than the ends, which holds it down where the curvature jumps.
[[nodiscard]] double peak_along(const NodalBody& rod, const auto& curvature) {
  const auto sample = [&](int element, double u) {
    return Vec2(rod.nodes()[element] + u * rod.element_length(element), curvature(element, u));
  };
  const int last = 2 * rod.elements() - 1;
  const auto point = [&](int k) { return sample(k / 2, gauss2_positions[k % 2]); };
  std::pair<double, int> best{0, 0};
  for (int k = 0; k <= last; ++k) best = std::max(best, {point(k).y(), k});
  const double at_ends = std::max(sample(0, 0).y(), sample(rod.elements() - 1, 1).y());
  const int k = best.second;
  if (k == 0 || k == last) return std::max(best.first, at_ends);

  const Vec2 before = point(k - 1) - point(k);
  const Vec2 after = point(k + 1) - point(k);
  const double bend = (after.y() / after.x() - before.y() / before.x()) / (after.x() - before.x());
  const double rise = bend < 0 ? -square(after.y() / after.x() - bend * after.x()) / (4 * bend) : 0;
  const double bound = std::max({sample(k / 2, 0).y(), sample(k / 2, 1).y(), best.first});
  return std::max(std::min(best.first + rise, bound), at_ends);
}

}  // namespace rodfsi
