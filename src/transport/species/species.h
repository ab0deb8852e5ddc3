#pragma once

#include <vector>

#include "coupling/passengers/probes.h"
#include "transport/species/settings.h"

namespace rodfsi {

/// Species that the flow carries. They have a mesh of their own, the flow's with its cells halved where their layers
/// ask for that, unless `follows` is false.
[[nodiscard]] MakePassenger species_from(SpeciesList species, std::vector<Probe> probes, bool follows);

}  // namespace rodfsi
