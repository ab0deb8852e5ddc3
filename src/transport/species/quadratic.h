#pragma once

#include <array>
#include <vector>

#include "fluid/space.h"

/// The six-node triangle that species live on. Its nodes are in the order of the flow's.
namespace rodfsi {

using Vec6 = Eigen::Matrix<double, 6, 1>;
using Mat6 = Eigen::Matrix<double, 6, 6>;
using NodalVectors = Eigen::Matrix<double, 2, 6>;
using Corners = std::array<Vec2, 3>;

[[nodiscard]] inline Corners reference_corners() {
  return {Vec2(0, 0), Vec2(1, 0), Vec2(0, 1)};
}

[[nodiscard]] inline Vec2 place_in(const Corners& corners, const Vec2& place) {
  return corners[0] + place.x() * (corners[1] - corners[0]) + place.y() * (corners[2] - corners[0]);
}

[[nodiscard]] inline Vec2 node_of(const Corners& corners, int k) {
  return k < 3 ? corners[k] : Vec2((corners[k - 3] + corners[(k - 2) % 3]) / 2);
}

[[nodiscard]] inline ReferencePoint quadratic_at(const Vec2& place) {
  return reference_point(Element::p2_p1, place);
}

/// From the reference triangle to space.
[[nodiscard]] inline Mat2 jacobian_at(const NodalVectors& x, const ReferencePoint& point) {
  return (x.colwise() - x.col(0)) * point.gradient.transpose();
}

/// Six points that integrate quartics exactly, on each of parts² equal triangles.
[[nodiscard]] std::vector<ReferencePoint> quartic_rule(int parts = 1);

/// The centres of those triangles.
[[nodiscard]] std::vector<ReferencePoint> centres_of_parts(int parts);

}  // namespace rodfsi
