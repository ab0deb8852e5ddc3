#pragma once

#include "media/slender/parts.h"

namespace rodfsi {

/// A gap in which the traction varies faster than that of the parts can, so that they move there too easily.
struct NarrowGap {
  const Part* part;
  std::optional<int> other;  ///< a body, or else the wall
};

/// Those that cost about 3% of a body's resistance, or more.
[[nodiscard]] std::vector<NarrowGap> narrow_gaps(const std::vector<PlacedPart>& placed, const NodalBodies& bodies,
                                                 bool has_wall);

}  // namespace rodfsi
