#pragma once

#include "coupling/passengers/probes.h"
#include "polymer/root.h"

namespace rodfsi {

/// It must come before any other passenger that adds to the flow's field. The solvent's viscosity is a typical one.
[[nodiscard]] MakePassenger polymer_from(PolymerSettings settings, double solvent_viscosity, const Domain& domain,
                                         std::vector<Probe> probes);

}  // namespace rodfsi
