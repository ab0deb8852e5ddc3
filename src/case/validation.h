#pragma once

#include "case/draft.h"

namespace rodfsi {

/// Checks what no single key shows: names, the bodies' places, and whether the flow has a solution. It skips what
/// depends on a part that is already known to be wrong.
void check_consistency(const Draft& draft, Problems& problems);

/// Checks the size of a case whose defaults are filled in.
void check_size(const Draft& draft, Problems& problems);

}  // namespace rodfsi
