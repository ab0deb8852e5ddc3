#pragma once

#include "mesh/sizing/boundary_nodes.h"

namespace rodfsi {

/// Makes the boundary of a periodic fluid that of a plain polygon, by seams that avoid all solids: one between the
/// endless walls, or two across a cell without any. Each hole moves to its image within. Throws a StepFailure.
void cut_open(const Domain& domain, MeshedBoundary& boundary);

}  // namespace rodfsi
