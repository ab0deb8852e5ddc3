#pragma once

#include <array>
#include <vector>

#include "core/types.h"

namespace rodfsi {

/// Fills a simple clockwise polygon with anticlockwise triangles of its corners, by cutting off ears.
[[nodiscard]] std::vector<std::array<int, 3>> triangles_of(const std::vector<Vec2>& polygon);

}  // namespace rodfsi
