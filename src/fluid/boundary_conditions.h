#pragma once

#include <vector>

#include "core/dof_map.h"
#include "fluid/bumps.h"

namespace rodfsi {

/// Which nodal values are free, prescribed or wet. At a corner a wall wins over a velocity, that over slip, slip over
/// a parallel side, and that over an open one; of two velocities, the boundary that comes first in the domain.
class BoundaryConditions {
 public:
  /// Every unknown is a speed: pressures are measured in viscosity / cell size.
  BoundaryConditions(const Scene& scene, const Mesh& mesh, const Space& space, const FluidSettings& fluid);

  void set_time(Instant t);

  [[nodiscard]] const DofMap& free_values() const { return free_values_; }

  /// More may be added to these after each setting of the time.
  [[nodiscard]] Vector& prescribed() { return free_values_.offset; }

  /// With something held in the whole plane, the fluid far away moves so that it takes no net force.
  [[nodiscard]] Vec2 far_velocity(const Vector& flow) const {
    return far_dof_ >= 0 ? Vec2(flow.segment<2>(far_dof_)) : Vec2::Zero();
  }

  /// Nodal forces from the pressure on open sides, less the resting pressure.
  [[nodiscard]] const Vector& load() const { return load_; }

  [[nodiscard]] const RestingPressure& resting_pressure() const { return resting_; }
  /// The level of that at any time: the pressure at one place on the open sides, which is as smooth in time as they
  /// are.
  [[nodiscard]] double resting_level(Instant t) const;

  /// For each of the domain's boundaries. The residual at a constrained node is the force on the fluid there.
  [[nodiscard]] std::vector<BoundaryTotals> totals(const Vector& flow, const Vector& residual,
                                                   const Background& background) const;

 private:
  [[nodiscard]] double hydrostatic(const Vec2& point) const { return resting_.gradient.dot(point - resting_.origin); }

  /// A node's share of a wall edge.
  struct Share {
    int dof;
    int boundary;
    Vec2 position;
    Vec2 normal;  ///< int shape function * outward normal ds
  };

  /// A node on a wall, with the boundary whose condition it follows.
  struct WallNode {
    int dof;
    int boundary;
    BoundaryKind kind;
    Vec2 position;
    bool is_foot = false;  ///< of a bump
  };

  /// A curved edge with a prescribed velocity.
  struct Inlet {
    int boundary;
    std::array<int, 3> dofs;  ///< at its start, middle and end, like the next
    std::array<Vec2, 3> places;
  };

  void match_flow_rate(const Inlet& inlet, Instant t);
  void add_shares(const Mesh& mesh, const Space& space);
  void add_parts_of_holes();
  void add_vertex(const Mesh& mesh, const Space& space, int before, int edge);
  void number_unknowns(const Mesh& mesh, const Space& space, const FluidSettings& fluid);
  void free_far_velocity();

  const Domain* domain_;
  Bumps bumps_;
  std::vector<Share> shares_;
  std::vector<Share> parts_of_holes_;  ///< what a uniform pressure pushes on; whole holes feel none
  std::vector<WallNode> wall_nodes_;
  std::vector<Inlet> inlets_;
  std::vector<int> wet_dofs_;
  DofMap free_values_;
  int far_dof_ = -1;
  bool level_matters_;
  RestingPressure resting_;
  Vector load_;
};

}  // namespace rodfsi
