#pragma once

#include "mesh/adaptation/wall_edges.h"

namespace rodfsi {

/// Slices the cells that touch a wall, parallel to it, until they are as thin as the field asks.
void slice_into_layers(const Domain& domain, const SizeField& thicknesses, double unit_length, Mesh& mesh);

}  // namespace rodfsi
