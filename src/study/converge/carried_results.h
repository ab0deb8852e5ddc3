#pragma once

#include <vector>

#include "case/case.h"
#include "study/converge/converge.h"

namespace rodfsi {

/// The last values of the species' and the tracers' own columns in a result folder.
[[nodiscard]] std::vector<ConvergedResult> carried_results(const Path& folder, const Case& simulated);

}  // namespace rodfsi
