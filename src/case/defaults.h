#pragma once

#include "case/draft.h"

namespace rodfsi {

/// Chooses every numerical setting but the elements that the case leaves open from the case's own scales, for an error
/// below 1%. Warns of the user's settings that clearly cannot resolve the forcing.
void choose_defaults(Draft& draft);

}  // namespace rodfsi
