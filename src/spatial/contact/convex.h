#pragma once

#include <optional>

#include "core/rotation.h"

namespace rodfsi {

/// An ellipsoid. A ball has no axes of its own.
struct Convex {
  Vec3 center;
  double radius;                ///< of a ball, or else the longest semi-axis
  std::optional<Mat3> quadric;  ///< A A^T, for the matrix A that takes the unit ball to it

  /// From its centre to its farthest point in a direction, and the derivative of that by the direction.
  [[nodiscard]] Vec3 reach(const Vec3& unit) const {
    return quadric ? Vec3(*quadric * unit / std::sqrt(unit.dot(*quadric * unit))) : Vec3(radius * unit);
  }
  [[nodiscard]] Mat3 reach_derivative(const Vec3& unit) const {
    if (!quadric) return radius * (Mat3::Identity() - unit * unit.transpose());
    const Vec3 point = reach(unit);
    return (*quadric - point * point.transpose()) / point.dot(unit);
  }
};

/// How far apart two things are, which is negative where they overlap, and the direction from the second to the first.
struct Separation {
  double distance = infinity;
  Vec3 normal = Vec3::UnitY();
};

/// The normal is that of the widest slab between them, by Newton's method.
[[nodiscard]] Separation separation(const Convex& a, const Convex& b);

}  // namespace rodfsi
