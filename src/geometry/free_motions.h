#pragma once

#include <vector>

#include "geometry/scene.h"

namespace rodfsi {

/// Sides that turn by more than this at a joint make a corner there.
inline constexpr double corner_angle = 10 * degree;

/// A velocity field of size one over the domain.
struct RigidMotion {
  Vec2 center;
  Vec2 velocity;  ///< at the centre
  double spin;

  [[nodiscard]] Vec2 at(const Vec2& point) const { return velocity + spin * perp(point - center); }
};

/// The ways in which the fluid can drift or turn as a whole, with the bodies at q, and meet no wall or support.
[[nodiscard]] std::vector<RigidMotion> free_motions(const Scene& scene, const Vector& q);

/// The periods along which it could drift. Those are none of the above: the flux along them is held at zero.
[[nodiscard]] std::vector<int> free_periods(const Scene& scene);

/// Whether a wall, a given velocity or a porous matrix holds the fluid, whatever the shape.
[[nodiscard]] bool holds_fluid(const Domain& domain);

}  // namespace rodfsi
