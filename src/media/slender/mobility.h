#pragma once

#include <map>

#include "media/slender/parts.h"

namespace rodfsi {

/// The parts' velocities for their forces, by Galerkin's method for a single layer. It is symmetric and dense.
///
/// Between neighbours on a tube it is the exact one of the straight tube, plus what bending changes in the smoothed
/// Stokeslet. An ellipsoid has its exact one, and all other pairs have the smoothed Stokeslet.
class Mobility {
 public:
  /// The parts and the shapes must outlive it.
  Mobility(const std::vector<Part>& parts, const std::vector<RoundShape>& shapes, double viscosity, bool has_wall);

  /// Without a wall, a body of constant shape keeps the block of the first call.
  void assemble(const std::vector<PlacedPart>& placed);
  [[nodiscard]] Vector times(const Vector& forces) const;

  /// The rows of a part, up to its own last column.
  [[nodiscard]] const Eigen::MatrixXd& rows_of(int part) const { return strips_[part]; }

 private:
  void add_block(const PlacedPart& at, const PlacedPart& from, const Eigen::MatrixXd* correction,
                 Eigen::Ref<Eigen::MatrixXd> block) const;

  const std::vector<RoundShape>* shapes_;
  double viscosity_;
  bool has_wall_;
  /// For each part, by its earlier neighbours: the exact block of the straight tube less the smoothed one.
  std::vector<std::map<int, std::shared_ptr<const Eigen::MatrixXd>>> corrections_;
  std::vector<Eigen::MatrixXd> strips_;
  bool is_assembled_ = false;
};

}  // namespace rodfsi
