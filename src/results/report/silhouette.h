#pragma once

#include "spatial/spatial_body.h"

namespace rodfsi {

/// About the outline of a body in space as seen along z, with a tube in so many parts.
[[nodiscard]] inline std::vector<Vec2> silhouette(const SpatialBody& body, const Vector& q, int parts) {
  std::vector<Vec2> points;
  const auto add_solid = [&](double s) {
    for (const RoundShape::Ellipsoid& solid : body.shape().solids) {
      if (solid.s != s) continue;
      const CrossSection at = body.cross_section(s, q);
      const Mat3 axes = at.axes * solid.semi_axes.asDiagonal();
      const double first = angle_between({1, 0}, at.axes.col(0).head<2>()) + (solid.along > 0 ? pi : 0);
      for (int k = 0; k <= 32; ++k) {
        const Vec3 unit = (axes.transpose() * with_z(direction(first - pi * k / 16))).normalized();
        points.emplace_back((at.position + solid.along * at.axes.col(0) + axes * unit).head<2>());
      }
    }
  };
  for (const int side : {1, -1}) {
    if (side > 0 || !body.is_rigid()) add_solid(side > 0 ? 0 : body.length());
    for (int k = 0; k <= parts && !body.is_rigid(); ++k) {
      const double s = body.length() * (side > 0 ? k : parts - k) / parts;
      const CrossSection at = body.cross_section(s, q);
      points.emplace_back(at.position.head<2>() +
                          side * body.half_width(s) * perp(at.axes.col(0).head<2>().normalized()));
    }
  }
  return points;
}

}  // namespace rodfsi
