#pragma once

#include <array>
#include <vector>

#include "transport/carrying_flow.h"

namespace rodfsi {

/// Where a point is in the mesh.
struct Spot {
  int cell = 0;
  Vec2 shift = Vec2::Zero();  ///< from the point to its image there
};

/// The flow at any place and at any time within the last step. The mesh's nodes, and the velocities on them, are
/// polynomials through the last few steps, so the solids are always where the flow has them.
class RecentFlow {
 public:
  static constexpr int most_levels = 5;

  void serialize(Archive& archive);
  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const;
  void start(const Voyage& voyage, const FlowGrid& grid);
  void change_mesh(const FlowGrid& from, const FlowGrid& to);

  /// Of the bodies, after the last step.
  [[nodiscard]] const Vector& coordinates() const { return levels_.front().q; }
  void add_step(const Stride& stride, CarryingFlow flow);

  struct Reading {
    Vec2 velocity;
    Vec2 in_fluid;          ///< the point, or a place close to it if it is outside
    int hops = 0;           ///< from cell to cell
    double depth = 0;       ///< outside the mesh, in cells
    bool has_left = false;  ///< with the fluid
    bool is_at_boundary = false;
  };

  /// At a share of the last step. It looks for the point from the spot on, and moves that along.
  [[nodiscard]] Reading read(const FlowStep& step, const Vec2& point, double share, Spot& spot) const;

  struct Level {
    double t = 0;
    Vector q;
    std::vector<Vec2> velocity;  ///< empty before a start or a jump
    std::vector<Vec2> positions;
  };

 private:
  struct Blend {
    std::array<double, most_levels> of_positions{};
    std::array<double, most_levels> of_velocities{};
  };

  struct Neighbour {
    int cell = -1;  ///< or none, at the boundary
    int edge = -1;  ///< of the mesh, at the boundary or at a seam
  };

  void find_neighbours(const Mesh& mesh);
  [[nodiscard]] Blend blend_at(double share) const;
  template <class Position, class Velocity>
  [[nodiscard]] Reading walk(const FlowStep& step, const Vec2& point, Spot& spot, const Position& position,
                             const Velocity& velocity) const;

  const Domain* domain_ = nullptr;
  int order_ = 1;
  std::vector<Level> levels_;  ///< newest first
  std::vector<std::array<Neighbour, 3>> neighbours_;
  int position_levels_ = 0;
  int velocity_levels_ = 0;
  std::array<CarryingFlow, 3> usual_;  ///< at the step's start, middle and end, where most readings are
};

}  // namespace rodfsi
