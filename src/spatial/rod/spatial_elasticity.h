#pragma once

#include "spatial/rod/spatial_rod.h"

namespace rodfsi {

/// The elastic energy of one rod in space at one time: half of each stiffness times the square of its strain's excess.
class SpatialElasticity {
 public:
  SpatialElasticity(const SpatialRod& rod, Instant t);

  /// With the strains that read the rod, for its own inner values.
  [[nodiscard]] SpatialElasticity responding(const Vector& own) const;

  [[nodiscard]] double energy(const Vector& q) const;
  [[nodiscard]] BlockVector gradient(int element, const Vector& q) const;
  /// Along the material frame, at the element's two points.
  [[nodiscard]] ElementStrains::Pair moments(int element, const ElementStrains& strains) const;

  /// See Elasticity.
  [[nodiscard]] Vector tensions(const Vector& q, const Vector& earlier) const;
  void add_tangent(const Vector& q, const Vector& tensions, BlockMatrix& tangent) const;
  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const;
  void add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const;

 private:
  void add_rest_strains(const Eigen::Matrix3Xd& at_gauss_points);
  [[nodiscard]] Vec3 slope(int point, const Vector& q) const;
  /// Adds the stretch's share, for this stiffness and this tension at a point of its rule.
  void add_stretching(int point, const Vector& q, double stiffness, double tension, Eigen::MatrixXd& matrix) const;

  const SpatialRod* rod_;
  Vector rest_stretch_;
  Eigen::Matrix3Xd rest_strains_;
};

/// Of a point of the stretching rule.
[[nodiscard]] inline SpatialStation stretching_station(const SpatialRod& rod, int point) {
  return rod.station(point / 3, point % 3 * 0.5);
}

}  // namespace rodfsi
