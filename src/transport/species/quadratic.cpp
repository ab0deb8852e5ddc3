#include "transport/species/quadratic.h"

namespace rodfsi {
namespace {

std::vector<Corners> equal_triangles(int parts) {
  std::vector<Corners> triangles;
  const auto at = [parts](int i, int j) -> Vec2 { return Vec2(i, j) / parts; };
  for (int i = 0; i < parts; ++i) {
    for (int j = 0; i + j < parts; ++j) {
      triangles.push_back({at(i, j), at(i + 1, j), at(i, j + 1)});
      if (i + j + 1 < parts) triangles.push_back({at(i + 1, j + 1), at(i, j + 1), at(i + 1, j)});
    }
  }
  return triangles;
}

}  // namespace

std::vector<ReferencePoint> quartic_rule(int parts) {
  // Strang and Fix: each coordinate, with its weight.
  constexpr std::array orbits{std::pair(0.44594849091596489, 0.22338158967801147),
                              std::pair(0.091576213509770743, 0.10995174365532187)};
  std::vector<ReferencePoint> rule;
  for (const Corners& triangle : equal_triangles(parts)) {
    for (const auto& [a, weight] : orbits) {
      for (const Vec2& place : {Vec2(a, a), Vec2(1 - 2 * a, a), Vec2(a, 1 - 2 * a)})
        rule.emplace_back(quadratic_at(place_in(triangle, place))).weight = weight / (2 * parts * parts);
    }
  }
  return rule;
}

std::vector<ReferencePoint> centres_of_parts(int parts) {
  std::vector<ReferencePoint> centres;
  for (const Corners& triangle : equal_triangles(parts))
    centres.push_back(quadratic_at(place_in(triangle, Vec2(1, 1) / 3)));
  return centres;
}

}  // namespace rodfsi
