#pragma once

#include "body/rigid/settings.h"
#include "body/rod/settings.h"

namespace rodfsi {

/// What a body is in three dimensions: a tube round its centreline, and solids.
struct RoundShape {
  struct Ellipsoid {
    double s;
    double along;  ///< from the centreline there to its centre
    Vec3 semi_axes;

    [[nodiscard]] bool is_sphere() const { return semi_axes.minCoeff() == semi_axes.maxCoeff(); }
  };

  std::vector<Ellipsoid> solids;
  Function thickness;  ///< zero without a tube
  std::array<EndShape, 2> ends{};
  bool is_ring = false;
  bool is_constant = true;

  explicit RoundShape(const RigidSettings& body) : solids{{0, 0, body.semi_axes}} {}

  explicit RoundShape(const RodSettings& rod)
      : thickness(rod.thickness),
        ends{rod.ends[rod_start].shape, rod.ends[rod_end].shape},
        is_ring(rod.ring.has_value()),
        is_constant(!rod.changes_shape()) {
    for (const int end : both_ends) {
      const double diameter = rod.ends[end].diameter;
      if (ends[end] == EndShape::head)
        solids.push_back({end * rod.length, (end - 0.5) * diameter, Vec3::Constant(diameter / 2)});
    }
  }

  [[nodiscard]] bool has_tube() const { return !thickness.is_zero(); }
};

}  // namespace rodfsi
