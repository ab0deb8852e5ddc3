#pragma once

#include <Eigen/Geometry>

#include "core/types.h"

/// Rotations in space. Axes are the columns of a matrix.
namespace rodfsi {

/// The matrix of the cross product: skew(a) b = a x b.
[[nodiscard]] inline Mat3 skew(const Vec3& a) {
  return Mat3{{0, -a.z(), a.y()}, {a.z(), 0, -a.x()}, {-a.y(), a.x(), 0}};
}

/// About a vector, by its length.
[[nodiscard]] inline Mat3 rotation(const Vec3& vector) {
  const double angle = vector.norm();
  return angle > 0 ? Eigen::AngleAxisd(angle, vector / angle).toRotationMatrix() : Mat3::Identity();
}

/// The inverse of that, for less than half a turn.
[[nodiscard]] inline Vec3 rotation_vector(const Mat3& turn) {
  const Vec3 sine = Vec3(turn(2, 1) - turn(1, 2), turn(0, 2) - turn(2, 0), turn(1, 0) - turn(0, 1)) / 2;
  const double size = sine.norm();
  return size > 0 ? Vec3(std::atan2(size, (turn.trace() - 1) / 2) / size * sine) : sine;
}

/// The first is along `tangent`, and the second is towards `normal`.
[[nodiscard]] inline Mat3 axes_along(const Vec3& tangent, const Vec3& normal) {
  Mat3 axes;
  axes.col(0) = tangent.stableNormalized();
  axes.col(2) = axes.col(0).cross(normal).stableNormalized();
  axes.col(1) = axes.col(2).cross(axes.col(0));
  return axes;
}

/// That of the plane, as far as the tangent allows.
[[nodiscard]] inline Vec3 usual_normal(const Vec3& tangent) {
  return tangent.stableNormalized().head<2>().norm() < 1e-6 ? Vec3::UnitY() : Vec3::UnitZ().cross(tangent);
}

/// Turned by the smallest rotation that takes the first to a unit vector, which must not be its opposite.
[[nodiscard]] inline Mat3 transported(const Mat3& axes, const Vec3& tangent) {
  const Vec3 mean = axes.col(0) + tangent;
  return axes_along(tangent, axes.col(1) - 2 * axes.col(1).dot(tangent) / mean.squaredNorm() * mean);
}

}  // namespace rodfsi
