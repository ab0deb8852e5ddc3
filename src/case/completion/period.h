#pragma once

#include "stepping/model.h"

namespace rodfsi {

/// The least time after which all signals repeat in the second half of a run, or 0 if they do not within its length.
[[nodiscard]] double forcing_period(const std::vector<Signal>& signals, double end);

}  // namespace rodfsi
