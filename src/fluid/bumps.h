#pragma once

#include <vector>

#include "fluid/background.h"
#include "fluid/space.h"

namespace rodfsi {

/// What the fluid does at one boundary. The force and the torque act on it.
struct BoundaryTotals {
  double flux = 0;
  Vec2 force = Vec2::Zero();
  double torque = 0;
};

/// Obstacles that stand on the outer wall. Each shares a node with the wall at either foot, and its dry base counts as
/// if it felt the pressures there, so that no force depends on the pressure's level.
class Bumps {
 public:
  Bumps(const Domain& domain, const Mesh& mesh, const Space& space);

  [[nodiscard]] bool has_foot(int vertex) const { return !is_foot_.empty() && is_foot_[vertex]; }

  /// Those on the feet and the bases.
  void add_forces(const Vector& flow, const Vector& residual, const Background& background,
                  std::vector<BoundaryTotals>& totals) const;

 private:
  struct Foot {
    int velocity_dof;
    int pressure_dof;
    Vec2 position;
    Vec2 on_bump;  ///< int shape function * outward normal ds
    Vec2 on_wall;
  };
  struct Bump {
    int boundary;
    Vec2 center;
    std::array<Foot, 2> feet;
  };

  std::vector<Bump> bumps_;
  std::vector<bool> is_foot_;
};

}  // namespace rodfsi
