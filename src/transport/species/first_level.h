#pragma once

#include "transport/species/levels.h"

namespace rodfsi {

/// The species at t = 0 by their values at the nodes, without totals.
[[nodiscard]] Level sampled_level(const SpeciesList& species, const Placement& at, const Vector& q);

/// Makes them the closest fields to their formulas, which have the formulas' totals even if those jump. Widens the
/// bounds to all that it has seen of them.
void project(const SpeciesList& species, const Placement& at, Level& level);

/// A point of the horizon; none in a bounded domain.
[[nodiscard]] std::vector<Vec2> far_point(const Placement& at);

}  // namespace rodfsi
