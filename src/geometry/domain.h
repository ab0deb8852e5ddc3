#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/function.h"
#include "geometry/periodic/lattice.h"
#include "geometry/periodic/strip.h"
#include "geometry/plane/box_tree.h"
#include "geometry/plane/loop.h"

namespace rodfsi {

/// In order of precedence at a corner. `parallel` is an open side that the flow crosses at right angles.
enum class BoundaryKind { wall, velocity, slip, parallel, open, periodic };

/// A named part of the domain's boundary, or an obstacle's surface.
struct Boundary {
  std::string name;
  BoundaryKind kind = BoundaryKind::wall;
  VectorFunction velocity;
  Function pressure;                    ///< on an open side
  std::optional<Vec2> obstacle_center;  ///< the point that its torque refers to
  bool is_far = false;                  ///< it stands for infinity, and no user sees it
  Vec2 shift = Vec2::Zero();            ///< of a periodic side: from its partner to it

  [[nodiscard]] bool is_no_slip() const { return kind == BoundaryKind::wall || kind == BoundaryKind::velocity; }
  [[nodiscard]] bool is_open() const { return kind == BoundaryKind::parallel || kind == BoundaryKind::open; }
  [[nodiscard]] bool is_periodic() const { return kind == BoundaryKind::periodic; }

  /// For messages: "obstacle 'post'" or "boundary 'left'".
  [[nodiscard]] std::string title() const { return (obstacle_center ? "obstacle '" : "boundary '") + name + "'"; }
};

/// The half-plane is y > 0.
enum class Extent { bounded, plane, half_plane };

struct Domain {
  std::vector<Boundary> boundaries;
  std::vector<Loop> loops;  ///< the outer one first; none for a case without a domain

  /// Without bounds the outer loop lies a million times `scene_size` away, and each mesh has a nearer one of its own.
  Extent extent = Extent::bounded;
  double scene_size = 0;
  std::vector<Vec2> landmarks;  ///< of obstacles and probes, which such a mesh must hold too

  /// With periodic sides the outer loop is one cell, and a hole stands for all its images. It may cross those sides.
  Lattice lattice;
  std::optional<Strip> strip;  ///< if it repeats in one direction

  /// If a porous matrix fills it, which holds the fluid everywhere: the root of the permeability far away.
  double screening = 0;
  double spread = 0;  ///< in open space, how far species diffuse within the run

  [[nodiscard]] bool is_porous() const { return screening > 0; }
  [[nodiscard]] bool is_periodic() const { return !lattice.empty(); }
  void set_strip(Strip walls);

  /// The loop on which the arc lengths of roots are measured.
  [[nodiscard]] const Loop& ground(int loop) const { return loop == 0 && strip ? strip->loop() : loops[loop]; }
  /// The place on a ground that, shifted, is nearest to a point close to it. On a strip it lies in a middle lap.
  struct Footing : Loop::Nearest {
    Vec2 shift;
  };
  [[nodiscard]] Footing footing(int loop, const Vec2& point) const;

  /// The loop that shuts a point out of the fluid, or -1.
  [[nodiscard]] int loop_that_excludes(const Vec2& point, int except = -1) const;

  [[nodiscard]] bool is_bounded() const { return extent == Extent::bounded; }

  /// Lays the outer loop of an unbounded domain round the box that holds its scene.
  void surround(const Box& scene);

  /// The index of a boundary, which is added if it is new.
  int boundary_named(const std::string& name);

  [[nodiscard]] bool is_closed() const;

  /// Without the holes.
  [[nodiscard]] double area() const;

  /// Of each boundary.
  [[nodiscard]] std::vector<double> lengths() const;

  /// Sizes of the outer loop that do not depend on how it is turned. The width is 4 area / perimeter. Without
  /// bounds both are the scene's size.
  [[nodiscard]] double width() const;
  [[nodiscard]] double diameter() const;
};

/// Points along a boundary, `count` for each of its sides.
[[nodiscard]] std::vector<Arguments> places_on_boundary(const Domain& domain, int boundary, int count);

/// Points scattered over the fluid.
[[nodiscard]] std::vector<Arguments> places_in_fluid(const Domain& domain, int count);

/// The most by which the pressures on the open sides differ at one time, beyond what a uniform body force accounts
/// for. Only that drives a flow.
[[nodiscard]] double pressure_difference(const Domain& domain, const Vec2& body_force, Instant end_time);

}  // namespace rodfsi
