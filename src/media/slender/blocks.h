#pragma once

#include "media/slender/parts.h"

namespace rodfsi {

/// Blocks of the mobility by the smoothed Stokeslet, times 8 pi mu. Each is added to a block with the rows of `at`.
using MobilityBlock = Eigen::Ref<Eigen::MatrixXd>;

/// With only the rings of the two stretches, or else halving those that are near each other.
enum class Quadrature { at_rings, adaptive };
void add_between_stretches(const PlacedPart& at, const PlacedPart& from, Flows flows, Quadrature rule,
                           MobilityBlock block);

/// `from` may be of either kind.
[[nodiscard]] Eigen::MatrixXd at_ellipsoid(const PlacedPart& at, const PlacedPart& from, Flows flows);

}  // namespace rodfsi
