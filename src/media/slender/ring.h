#pragma once

#include "core/rotation.h"
#include "media/slender/stokeslet.h"

namespace rodfsi {

/// The traction on a circle of a tube's surface has six modes, which do work on its rigid motions: forces along t and
/// n, a couple about b, a force along b, and couples about t and n. The couples are over its radius. A mirror in the
/// plane of t and n keeps the first three, so those are all that a planar case has.
inline constexpr int ring_modes = 6;
inline constexpr int planar_ring_modes = 3;
/// Where each is among the components of a force and a couple.
inline constexpr std::array<int, ring_modes> ring_mode_order{0, 1, 5, 2, 3, 4};

struct Ring {
  Vec3 center;
  Mat3 axes;
  double radius;
  double softening;

  /// From n towards b, starting at this angle.
  [[nodiscard]] Eigen::Array<double, 4, 3> directions(double angle = 0) const {
    const Vec2 first = angle == 0 ? Vec2(1, 0) : direction(angle);
    const Vec3 one = axes.rightCols<2>() * first;
    const Vec3 other = axes.rightCols<2>() * perp(first);
    return (Eigen::Array<double, 4, 3>() << one.transpose(), other.transpose(), -one.transpose(), -other.transpose())
        .finished();
  }

  /// None lies below a wall.
  [[nodiscard]] Quad quad(bool has_wall, double angle = 0) const {
    Quad four{(radius * directions(angle)).rowwise() + center.transpose().array(), softening};
    if (has_wall) four.points.col(1) = four.points.col(1).max(0);
    return four;
  }

  /// The work of each mode on a field, from its mean over the four points and its differences across n and across b.
  template <int Modes, class Moments>
  [[nodiscard]] auto modes_of(const Moments& field) const {
    Eigen::Matrix<double, Modes, Moments::ColsAtCompileTime> work;
    const auto part = [&](int moment, int axis) {
      return axes.col(axis).transpose().lazyProduct(field.template middleRows<3>(3 * moment));
    };
    work.row(0) = part(0, 0);
    work.row(1) = part(0, 1);
    work.row(2) = -part(1, 0) / 2;
    if constexpr (Modes == ring_modes) {
      work.row(3) = part(0, 2);
      work.row(4) = (part(1, 2) - part(2, 1)) / 4;
      work.row(5) = part(2, 0) / 2;
    }
    return work;
  }

  /// The traction towards a direction, times the circumference.
  [[nodiscard]] Vec3 traction(const Eigen::Matrix<double, ring_modes, 1>& modes, const Vec3& outward) const {
    const Vec3 around = axes.col(0).cross(outward);
    return axes * Vec3(modes[0], modes[1], modes[3]) + modes[4] * around -
           2 * around.dot(modes[5] * axes.col(1) + modes[2] * axes.col(2)) * axes.col(0);
  }
};

/// That mean and those differences, of the values in each row.
template <class Values>
[[nodiscard]] auto moments_around(const Values& values) {
  Eigen::Matrix<double, Values::RowsAtCompileTime, 3> moments;
  moments.col(0) = (values.col(0) + values.col(1) + values.col(2) + values.col(3)) / 4;
  moments.col(1) = values.col(0) - values.col(2);
  moments.col(2) = values.col(1) - values.col(3);
  return moments;
}

}  // namespace rodfsi
