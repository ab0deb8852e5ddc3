#pragma once

#include <string>
#include <vector>

#include "coupling/passengers/passenger.h"

namespace rodfsi {

/// Points that go with the fluid, from where the clouds have them.
[[nodiscard]] MakePassenger tracers_from(std::vector<Cloud> clouds);

/// Likewise, in a medium that has no mesh.
[[nodiscard]] MakePassenger meshless_tracers_from(std::vector<Cloud> clouds);

}  // namespace rodfsi
