#include "geometry/plane/ears.h"

#include <algorithm>
#include <numeric>

namespace rodfsi {

std::vector<std::array<int, 3>> triangles_of(const std::vector<Vec2>& polygon) {
  std::vector<int> left(polygon.size());
  std::iota(left.rbegin(), left.rend(), 0);
  const auto side = [&](int from, int to, int point) {
    return cross(polygon[to] - polygon[from], polygon[point] - polygon[from]);
  };
  std::vector<std::array<int, 3>> triangles;
  for (int at = 0, tries = 0; left.size() > 2 && tries < length_of(left); ++tries) {
    const int count = length_of(left);
    const int a = left[at % count];
    const int b = left[(at + 1) % count];
    const int c = left[(at + 2) % count];
    const auto is_inside = [&](int k) {
      return k != a && k != b && k != c && std::min({side(a, b, k), side(b, c, k), side(c, a, k)}) >= 0;
    };
    at = (at + 1) % count;
    if (side(a, b, c) <= 0 || std::any_of(left.begin(), left.end(), is_inside)) continue;
    triangles.push_back({a, b, c});
    left.erase(left.begin() + at);
    tries = -1;
  }
  return triangles;
}

}  // namespace rodfsi
