#pragma once

#include <array>
#include <vector>

#include "rod/elasticity.h"
#include "stepping/stepper.h"

namespace rodfsi {

/// The rods as filled outlines.
struct RodPicture {
  struct Point {
    int rod;
    double s;
    Vec2 position;
    SectionState section;
  };

  std::vector<Point> points;  ///< rod by rod, clockwise around each
  std::vector<std::array<int, 3>> triangles;
};

/// A polygon that stands for a rod's outline, with so many corners to a length of the rod, and to a radian of its ends.
[[nodiscard]] std::vector<MaterialPoint> outline_corners(const Scene& scene, int rod, double per_length,
                                                         double per_radian);

/// With a flow, the outlines are made of its wet nodes, so that the two pictures fit exactly.
[[nodiscard]] RodPicture rod_picture(const Scene& scene, const Vector& q, double t,
                                     const std::optional<FlowMedium::Picture>& flow);

}  // namespace rodfsi
