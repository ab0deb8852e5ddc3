#pragma once

#include "geometry/plane/loop.h"

namespace rodfsi {

/// The loops that are left of an outer one once a hole that touches or crosses it is cut out: one, or more if the hole
/// divides the fluid. None if the two do not meet.
[[nodiscard]] std::vector<Loop> notched_by(const Loop& outer, const Loop& hole);

}  // namespace rodfsi
