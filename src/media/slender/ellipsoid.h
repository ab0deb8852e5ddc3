#pragma once

#include <vector>
#include "core/types.h"

namespace rodfsi {

/// The traction on an ellipsoid, which is the unit sphere stretched along its own axes. Per solid angle of that sphere
/// each component is a sum of spherical harmonics. That holds the exact ones for rigid motions and for linear flows.
struct EllipsoidBasis {
  int degree;

  /// Each four points in a row have one softening.
  struct Rule {
    Eigen::Matrix3Xd points;
    Eigen::MatrixXd weights;  ///< times each harmonic that it resolves, in columns
    Vector softenings;
    double spacing;  ///< the greatest between two neighbours
  };

  Rule coarse;  ///< for what is farther from its centre than `coarse_distance` longest semi-axes
  Rule usual;
  Rule fine;  ///< for the flow close to it
  static constexpr double coarse_distance = 4;
  /// Ever finer ones, for other solids close by. The two faces of a flat one all but cancel there. A sphere has none.
  std::vector<Rule> finer;
  double least_gap = 0;  ///< to the wall or to another solid

  /// Its values among all, which are numbered 3 harmonic + component. A planar case has those that a mirror in z keeps.
  std::vector<int> kept;
  Eigen::MatrixXd mobility;                        ///< of itself, exactly, and times 8 pi mu
  Eigen::Matrix<double, Eigen::Dynamic, 6> rigid;  ///< its first values, for a velocity and a spin along its own axes

  EllipsoidBasis(const Vec3& semi_axes, bool is_planar);

  /// For the flow of a solid that is so far from its surface.
  [[nodiscard]] const Rule& rule_at(double distance) const;
};

}  // namespace rodfsi
