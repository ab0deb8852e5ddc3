#pragma once

#include <string>
#include <vector>

#include "coupling/passengers/passenger.h"

namespace rodfsi {

struct Probe {
  std::string name;
  Vec2 position = Vec2::Zero();
};

/// Gives the history the flow at each.
[[nodiscard]] MakePassenger probes_at(std::vector<Probe> probes);

}  // namespace rodfsi
