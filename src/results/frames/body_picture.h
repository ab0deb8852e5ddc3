#pragma once

#include <array>
#include <vector>

#include "media/planar_medium.h"

namespace rodfsi {

/// Some bodies as filled outlines.
struct BodyPicture {
  struct Point {
    int body;
    double s;
    Vec2 position;
    SectionState section;
  };

  std::vector<Point> points;  ///< body by body, clockwise around each
  std::vector<std::array<int, 3>> triangles;
  bool is_rigid = false;
  std::vector<std::string> variables;  ///< each section has them all, with 0 for those that its rod lacks
};

/// A polygon that stands for a body's outline, with so many corners to a length of the body, and to a radian of its
/// ends.
[[nodiscard]] std::vector<MaterialPoint> outline_corners(const MovingOutline& outline, double per_length,
                                                         double per_radian);

/// Of the rods. With a flow, the outlines are made of its wet nodes, so that the two pictures fit exactly.
[[nodiscard]] BodyPicture body_picture(const Scene& scene, const PlanarBodies& bodies, const ShownBodies& state,
                                       const std::optional<FlowPicture>& flow);

/// Of the rigid bodies, which it numbers from 0.
[[nodiscard]] BodyPicture rigid_picture(const Scene& scene, const PlanarBodies& bodies, const Vector& q);

}  // namespace rodfsi
