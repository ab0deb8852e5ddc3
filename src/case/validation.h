#pragma once

#include "case/draft.h"

namespace rodfsi {

/// These check what no single key shows, and skip what depends on a part that is already known to be wrong.
/// The first takes names and fluxes; the second the bodies' places, and whether the flow has a solution.
void check_consistency(const Draft& draft, Problems& problems);
void check_scene(const Draft& draft, Problems& problems);

/// Checks the size of a case whose defaults are filled in.
void check_size(const Draft& draft, Problems& problems);

}  // namespace rodfsi
