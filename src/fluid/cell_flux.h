#pragma once

#include <vector>

#include "fluid/space.h"

namespace rodfsi {

/// The flux along each period of the mesh's lattice, as weights for the nodal values of a flow. It is the integral
/// over the cell of u.grad(xi), where xi grows by 1 in that period, so it does not depend on where a seam lies. What
/// the bodies carry counts too. The positions are those of all nodes.
[[nodiscard]] std::vector<Vector> cell_fluxes(const Mesh& mesh, const Space& space, const std::vector<Vec2>& positions);

}  // namespace rodfsi
