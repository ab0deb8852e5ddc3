#pragma once

#include <vector>

#include "fluid/flow_field.h"
#include "transport/species/fine_mesh.h"

namespace rodfsi {

/// A flow's field on the cells of a fine mesh, with a seam's nodes on both of its sides.
struct FineField {
  FlowField field;
  std::vector<int> nodes;  ///< of the fine mesh, for each of the field's
};

[[nodiscard]] FineField on_fine_mesh(const FlowField& coarse, const FineMesh& mesh);

}  // namespace rodfsi
