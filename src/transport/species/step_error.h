#pragma once

#include "transport/pace.h"
#include "transport/species/levels.h"

namespace rodfsi {

/// It notes the size of each species in the accounts.
[[nodiscard]] Pace::Judgement judge_step(const Pace& pace, const Levels& levels, const Stride& stride,
                                         const Placement& at, Level& tried);

}  // namespace rodfsi
