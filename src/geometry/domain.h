#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/function.h"
#include "geometry/loop.h"

namespace rodfsi {

/// In order of precedence at a corner.
enum class BoundaryKind { wall, velocity, slip, open };

/// A named part of the domain's boundary, or an obstacle's surface.
struct Boundary {
  std::string name;
  BoundaryKind kind = BoundaryKind::wall;
  VectorFunction velocity;
  Function pressure;                    ///< on an open side
  std::optional<Vec2> obstacle_center;  ///< the point that its torque refers to

  /// For messages: "obstacle 'post'" or "boundary 'left'".
  [[nodiscard]] std::string title() const { return (obstacle_center ? "obstacle '" : "boundary '") + name + "'"; }
};

struct Domain {
  std::vector<Boundary> boundaries;
  std::vector<Loop> loops;  ///< the outer one first; none for rods in unbounded space

  [[nodiscard]] bool is_closed() const;

  /// Sizes of the outer loop that do not depend on how it is turned. The width is 4 area / perimeter.
  [[nodiscard]] double width() const;
  [[nodiscard]] double diameter() const;
};

}  // namespace rodfsi
