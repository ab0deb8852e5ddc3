#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/types.h"

namespace rodfsi {

struct Segment {
  Vec2 from;
  Vec2 to;

  [[nodiscard]] Vec2 at(double u) const { return from + u * (to - from); }
  [[nodiscard]] double length() const { return (to - from).norm(); }
  [[nodiscard]] Segment shifted(const Vec2& shift) const { return {from + shift, to + shift}; }

  /// Where the point projects onto the segment's line: 0 at `from`, 1 at `to`.
  [[nodiscard]] double foot(const Vec2& point) const {
    const double squared = (to - from).squaredNorm();
    return squared > 0 ? (point - from).dot(to - from) / squared : 0;
  }

  [[nodiscard]] Vec2 nearest(const Vec2& point) const { return at(std::clamp(foot(point), 0.0, 1.0)); }
  [[nodiscard]] double distance(const Vec2& point) const { return (point - nearest(point)).norm(); }
};

/// Whether two segments cross or touch.
[[nodiscard]] bool meet(const Segment& a, const Segment& b);

/// Two segments that meet although neither follows the other. Segment k runs from point k to point next[k].
[[nodiscard]] std::optional<std::pair<int, int>> find_crossing(const std::vector<Vec2>& points,
                                                               const std::vector<int>& next);

/// Whether the segment crosses the ray that leaves the point in the x direction.
[[nodiscard]] bool crosses_ray(const Segment& segment, const Vec2& point);

/// Positive for an anticlockwise polygon.
[[nodiscard]] double signed_area(const std::vector<Vec2>& polygon);
[[nodiscard]] Vec2 centroid(const std::vector<Vec2>& polygon);
[[nodiscard]] bool encloses(const std::vector<Vec2>& polygon, const Vec2& point);

}  // namespace rodfsi
