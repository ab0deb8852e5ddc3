#pragma once

#include "body/nodal_body.h"
#include "body/rod/settings.h"
#include "body/rod/shape/nodes.h"

namespace rodfsi {

[[nodiscard]] inline std::vector<double> nodes_of(const RodSettings& rod) {
  return rod.fitted_nodes.empty() ? equal_nodes(rod.length, rod.elements) : rod.fitted_nodes;
}

/// The same in the plane and in space.
[[nodiscard]] inline NodalBody::Facts facts_of(const RodSettings& rod, int first_coordinate) {
  return {.kind = "rod",
          .name = rod.name,
          .length = rod.length,
          .resolution = rod.length / rod.elements,
          .is_free = rod.is_free(),
          .first_coordinate = first_coordinate,
          .nodes = nodes_of(rod)};
}

}  // namespace rodfsi
