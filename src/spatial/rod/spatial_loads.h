#pragma once

#include "spatial/point_load.h"
#include "spatial/rod/spatial_rod.h"

namespace rodfsi {

/// The applied forces F on one rod in space at one time.
class SpatialLoads {
 public:
  /// All but those that read the rod.
  SpatialLoads(const SpatialRod& rod, Instant t);
  /// Only those, for its own inner values.
  SpatialLoads(const SpatialRod& rod, Instant t, const Vector& own);

  /// Adds -F(q), and its derivative.
  void add_residual(const Vector& q, Vector& residual) const;
  void add_tangent(const Vector& q, BlockMatrix& tangent) const;

 private:
  void add(const LoadTerms& terms, int element, double u);
  /// Sliding is the integral of the frame's turning about the binormal, so a sliding force is a moment on all before
  /// it. Calls visit(element, those moments).
  template <class Visit>
  void visit_sliding(const Visit& visit) const;

  const SpatialRod* rod_;
  Vec3 field_;
  std::vector<SpatialPointLoad> loads_;
  /// For each element: the sliding force in it, and the moments of that at its own two points. Empty without any.
  Eigen::Matrix3Xd sliding_;
  std::vector<std::pair<int, double>> torques_;  ///< on the motors' angles
};

}  // namespace rodfsi
