#pragma once

#include <optional>
#include <vector>

#include "core/types.h"

namespace rodfsi {

/// A tangent's angle is a cubic B-spline of u, the share of the length, with so many coefficients.
inline constexpr int angle_coefficients = 23;
using Angles = Eigen::Matrix<double, angle_coefficients, 1>;

/// The four coefficients that count at one u.
struct AngleWeights {
  int first;
  Eigen::Vector4d value;
  Eigen::Vector4d slope;

  explicit AngleWeights(double u);
  [[nodiscard]] double of(const Angles& angles) const { return value.dot(angles.segment<4>(first)); }
};

/// The matrix of a quadratic form that weighs an angle's departure from its mean, and its first three derivatives.
[[nodiscard]] Eigen::MatrixXd roughness_of_angles();

/// A curve that is being fitted to one frame's points. Lengths are of order one.
struct Centreline {
  /// The unknowns are the angles, the base's x and y, and the length.
  static constexpr int unknowns = angle_coefficients + 3;

  /// Gauss and Newton's equations for a change of the unknowns, from the points' distances.
  struct Equations {
    Eigen::MatrixXd matrix;
    Vector right;
    double squared_distances = 0;
  };

  std::vector<Vec2> points;
  std::vector<double> feet;  ///< the u next to each
  Angles angles;
  Vec2 base;
  double length = 0;
  bool lacks_tip = false;  ///< so its length is given
  double noise = 0.01;     ///< of the points about a curve of their own

  /// The smooth curve through the points. With a length, they may stop short of its end.
  Centreline(std::vector<Vec2> traced, std::optional<double> whole_length);

  /// It also moves the feet.
  [[nodiscard]] Equations linearize();
  void change_by(const Vector& change);

  /// At even steps of u, from the base to the tip.
  [[nodiscard]] std::vector<Vec2> polyline() const;

 private:
  void start_from_chords();
};

}  // namespace rodfsi
