#pragma once

#include "spatial/station.h"

namespace rodfsi {

/// How an element bends and twists. A strain is the rate at which the material frame turns with s, along that frame:
/// the twist, the lateral curvature, and the opposite of the curvature. It comes from the parabola through the rotation
/// vectors from the middle's frame to those of the ends, so no rigid motion and no history changes it.
class ElementStrains {
 public:
  /// At the element's two Gauss points.
  using Pair = Eigen::Matrix<double, 3, 2>;

  ElementStrains(int first, double length, const Vector& q);

  /// At a fraction of the element. It is linear in that.
  [[nodiscard]] Vec3 at(double u) const {
    return ((4 * u - 3) * turns_.col(0) + (4 * u - 1) * turns_.col(1) + turns_.col(0).cross(turns_.col(1)) / 6) /
           length_;
  }
  [[nodiscard]] Pair at_points() const;
  [[nodiscard]] BlockRows<3> gradient(double u) const;
  [[nodiscard]] const Triad& first_frame() const { return frames_[0]; }

  /// The forces that do the work of these moments on the strains at the two points.
  [[nodiscard]] BlockVector forces(const Pair& moments) const;
  /// The derivative of those, if each moment grows with its strain by this stiffness.
  [[nodiscard]] SpatialMatrix tangent(const Pair& moments, const Pair& stiffnesses) const;

 private:
  [[nodiscard]] Eigen::Matrix<double, 3, 6> by_turns(double u) const;
  [[nodiscard]] Vec6 on_turns(const Pair& moments) const;

  double length_;
  std::array<SpatialStation, 3> stations_;  ///< the start, the end and the middle
  std::array<Triad, 3> frames_;
  Pair turns_;
  std::array<Mat3, 2> turn_rates_;  ///< the change of each turn for a rotation of its end against the middle
};

}  // namespace rodfsi
