#pragma once

#include <array>
#include <vector>

#include <algorithm>
#include "mesh/regions.h"
#include "transport/carrying_flow.h"
#include "transport/field_error.h"

namespace rodfsi {

/// Where a point is in the mesh.
struct CellHint {
  int cell = 0;
  Vec2 shift = Vec2::Zero();  ///< from the point to its image there
};

/// The flow at any place and at any time within the last step. The mesh's nodes, and the velocities on them, are
/// polynomials through the last few steps, so the solids are always where the flow has them.
class RecentFlow {
 public:
  void serialize(Archive& archive);
  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const;
  void start(const RunContext& run, const FlowGrid& grid);
  void change_mesh(const FlowGrid& from, const FlowGrid& to);

  /// Of the bodies, after the last step.
  [[nodiscard]] const Vector& coordinates() const { return levels_.front().q; }
  /// Readings are then of this step. Throws a StepFailure.
  void attempt(const FlowStep& step);
  void commit() { levels_ = tried_; }

  struct Reading {
    Vec2 velocity;
    Vec2 in_fluid;          ///< the point, or a place close to it if it is outside
    int hops = 0;           ///< from cell to cell
    double depth = 0;       ///< outside the mesh, in cells
    bool has_left = false;  ///< with the fluid
    bool is_at_boundary = false;
  };

  /// At a share of the last step. It looks for the point from the spot on, and moves that along.
  [[nodiscard]] Reading read(const FlowStep& step, const Vec2& point, double share, CellHint& spot) const {
    if (const int usual = static_cast<int>(2 * share); usual == 2 * share && !patches_[usual].empty()) {
      const Patch& patch = patches_[usual][spot.cell];
      const Vec2 place = patch.to_place * (point + spot.shift - patch.origin);
      if (std::min({place.x(), place.y(), 1 - place.sum()}) >= patch.margin) return {patch.velocity(place), point};
    }
    return search(step, point, share, spot);
  }

  struct Level {
    double t = 0;
    Vector q;
    std::vector<Vec2> velocity;  ///< empty before a start or a jump
    std::vector<Vec2> positions;
    static auto fields(auto& v) { return std::tie(v.t, v.q, v.velocity); }
  };

 private:
  struct Blend {
    std::array<double, most_field_levels> of_positions{};
    std::array<double, most_field_levels> of_velocities{};
  };

  /// The flow in a straight cell as one polynomial. Most readings need no more.
  struct Patch {
    Vec2 origin;
    Mat2 to_place;
    double margin;                      ///< the least barycentric coordinate at which it serves
    Eigen::Matrix<double, 2, 6> terms;  ///< of 1, x, y, xx, xy and yy in the reference triangle

    [[nodiscard]] Vec2 velocity(const Vec2& p) const {
      return terms.col(0) + p.x() * (terms.col(1) + p.x() * terms.col(3) + p.y() * terms.col(4)) +
             p.y() * (terms.col(2) + p.y() * terms.col(5));
    }
  };

  [[nodiscard]] Patch patch_of(const Space& space, const CarryingFlow& flow, int cell) const;
  [[nodiscard]] Reading search(const FlowStep& step, const Vec2& point, double share, CellHint& spot) const;
  [[nodiscard]] Blend blend_at(double share) const;
  template <class Position, class Velocity>
  [[nodiscard]] Reading walk(const FlowStep& step, const Vec2& point, CellHint& spot, const Position& position,
                             const Velocity& velocity) const;

  const Domain* domain_ = nullptr;
  int order_ = 1;
  TimeLevels<Level> levels_;
  TimeLevels<Level> tried_;  ///< with the step in hand
  std::vector<std::array<Neighbour, 3>> neighbours_;
  int position_levels_ = 0;
  int velocity_levels_ = 0;
  std::array<CarryingFlow, 3> usual_;          ///< at the step's start, middle and end, where most readings are
  std::array<std::vector<Patch>, 3> patches_;  ///< of those; none in an ambient flow
};

/// At a share of a step. It lies just inside, because the forcing may jump at the ends.
[[nodiscard]] Instant ambient_time(const Step& step, double share, const Background& background, int order);

}  // namespace rodfsi
