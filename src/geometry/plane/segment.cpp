#include "geometry/plane/segment.h"

#include "geometry/plane/box_tree.h"

namespace rodfsi {

bool meet(const Segment& a, const Segment& b) {
  const double touch = 1e-9 * std::min(a.length(), b.length());
  if (std::min({a.distance(b.from), a.distance(b.to), b.distance(a.from), b.distance(a.to)}) <= touch) return true;
  const auto straddles = [touch](const Segment& line, const Segment& other) {
    const Vec2 along = (line.to - line.from).normalized();
    const double first = cross(along, other.from - line.from);
    const double second = cross(along, other.to - line.from);
    return std::min(first, second) < -touch && std::max(first, second) > touch;
  };
  return straddles(a, b) && straddles(b, a);
}

std::optional<std::pair<int, int>> find_crossing(const std::vector<Vec2>& points, const std::vector<int>& next) {
  const BoxTree tree(length_of(points), [&](int k) { return Box(points[k], points[next[k]]); });
  std::optional<std::pair<int, int>> found;
  tree.visit_pairs([&](int a, int b) { return !found && tree.box(a).squared_distance(tree.box(b)) == 0; },
                   [&](int i, int j) {
                     if (next[i] == j || next[j] == i || next[i] == i || next[j] == j) return;
                     if (meet({points[i], points[next[i]]}, {points[j], points[next[j]]})) found = {i, j};
                   });
  return found;
}

double signed_area(const std::vector<Vec2>& polygon) {
  double twice = 0;
  for (int k = 2; k < length_of(polygon); ++k) twice += cross(polygon[k - 1] - polygon[0], polygon[k] - polygon[0]);
  return twice / 2;
}

Vec2 centroid(const std::vector<Vec2>& polygon) {
  Vec2 sum = Vec2::Zero();
  for (int k = 2; k < length_of(polygon); ++k) {
    const Vec2 a = polygon[k - 1] - polygon[0];
    const Vec2 b = polygon[k] - polygon[0];
    sum += cross(a, b) * (a + b);
  }
  return polygon[0] + sum / (6 * signed_area(polygon));
}

bool crosses_ray(const Segment& segment, const Vec2& point) {
  const Vec2 a = segment.from - point;
  const Vec2 b = segment.to - point;
  return (a.y() > 0) != (b.y() > 0) && (cross(a, b) > 0) == (b.y() > 0);
}

bool encloses(const std::vector<Vec2>& polygon, const Vec2& point) {
  bool inside = false;
  for (int k = 0; k < length_of(polygon); ++k)
    inside = inside != crosses_ray({polygon[k], polygon[(k + 1) % polygon.size()]}, point);
  return inside;
}

}  // namespace rodfsi
