#pragma once

#include "core/rotation.h"

namespace rodfsi {

using Vec6 = Eigen::Matrix<double, 6, 1>;
using Mat6 = Eigen::Matrix<double, 6, 6>;

/// The material frame of a slope q' and a director d, by Gram and Schmidt: q' = stretch t, and d = lean t + width n.
/// Derivatives are by those two vectors, in that order.
struct Triad {
  double stretch;
  double lean;
  double width;
  Vec3 t;
  Vec3 n;
  Vec3 b;

  Triad(const Vec3& slope, const Vec3& director) : stretch(slope.norm()), t(slope / stretch) {
    lean = t.dot(director);
    b = t.cross(director);
    width = b.norm();
    b /= width;
    n = b.cross(t);
  }

  [[nodiscard]] Mat3 axes() const { return (Mat3() << t, n, b).finished(); }

  /// The small rotation that a change gives it.
  [[nodiscard]] Eigen::Matrix<double, 3, 6> spin() const {
    const Mat3 twisting = t * b.transpose() / width;
    return (Eigen::Matrix<double, 3, 6>() << (skew(t) - lean * twisting) / stretch, twisting).finished();
  }

  /// The forces that do the work of a moment: the transpose of spin() times that.
  [[nodiscard]] Vec6 forces(const Vec3& moment) const {
    const Vec3 on_director = moment.dot(t) / width * b;
    return (Vec6() << (moment.cross(t) - lean * on_director) / stretch, on_director).finished();
  }

  /// Of those, for a moment that stays as it is.
  [[nodiscard]] Mat6 derivative_of_forces(const Vec3& moment) const;
};

}  // namespace rodfsi
