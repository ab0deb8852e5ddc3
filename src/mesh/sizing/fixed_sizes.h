#pragma once

#include <vector>

#include "geometry/domain.h"
#include "mesh/settings.h"
#include "mesh/sizing/size_field.h"

namespace rodfsi {

/// Where the domain itself asks for small cells: at corners where the flow is singular, and along velocity profiles.
[[nodiscard]] std::vector<SizeSource> fixed_size_sources(const Domain& domain, const MeshSettings& settings,
                                                         const MeshNeeds& needs);

}  // namespace rodfsi
