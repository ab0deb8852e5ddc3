#pragma once

#include "case/draft.h"

namespace rodfsi {

/// Checks that obstacles, rods and probes lie in the fluid, that nothing overlaps, and that each rod's shape can exist.
void check_placement(const Draft& draft, Problems& problems);

}  // namespace rodfsi
