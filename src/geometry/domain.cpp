#include "geometry/domain.h"

#include <algorithm>

namespace rodfsi {

bool Domain::is_closed() const {
  return std::none_of(boundaries.begin(), boundaries.end(),
                      [](const Boundary& boundary) { return boundary.kind == BoundaryKind::open; });
}

double Domain::width() const {
  return 4 * signed_area(loops.front().points()) / loops.front().length();
}

double Domain::diameter() const {
  const std::vector<Vec2>& points = loops.front().points();
  const Vec2 center = centroid(points);
  double radius = 0;
  for (const Vec2& point : points) radius = std::max(radius, (point - center).norm());
  return 2 * radius;
}

}  // namespace rodfsi
