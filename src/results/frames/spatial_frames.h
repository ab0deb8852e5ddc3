#pragma once

#include "model/spatial/whole_flow.h"

namespace rodfsi {

/// The contents of the .vtu files of a case in space: the rods as lines with their frames, the solids as surfaces, and
/// the flow on a grid that is fine around them.
[[nodiscard]] std::string spatial_rods_vtu(const Model& model, const ShownBodies& state);
[[nodiscard]] std::string spatial_solids_vtu(const Model& model, const ShownBodies& state);
[[nodiscard]] std::string spatial_flow_vtu(const Model& model, const ShownBodies& state, const WholeFlow& flow);

[[nodiscard]] inline bool has_solids(const Model& model) {
  return std::ranges::any_of(model.space.bodies, [](const auto& body) { return !body->shape().solids.empty(); });
}

}  // namespace rodfsi
