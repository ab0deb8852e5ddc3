#pragma once

#include "fluid/space.h"

namespace rodfsi {

/// The nodal forces of a body force on P2-P1 cells, such that any gradient in it is balanced by the linear pressure
/// alone and drives no flow. For that it takes the force's interpolant in Nedelec's edge elements of degree two, less
/// the gradients of the edges' bubbles. Those count only on the boundary.
[[nodiscard]] Vector pressure_robust_loads(const Mesh& mesh, const Space& space, const std::vector<Vec2>& positions,
                                           const VectorFunction& force, Instant t);

}  // namespace rodfsi
