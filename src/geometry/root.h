#pragma once

#include <array>
#include <optional>

#include "geometry/domain.h"
#include "rod/outline.h"

namespace rodfsi {

/// The place where a clamped rod grows out of a wall or an obstacle, as a notch in its loop.
struct Root {
  WallCut cut;
  int loop = 0;
  int boundary = 0;
  double sine = 1;  ///< of the angle between rod and wall

  /// Arc lengths on the loop where the rod's outline leaves the wall and where it comes back.
  double leaves = 0;
  double returns = 0;
};

/// The rod's root, if an end is on a wall. Throws an InputError when that end cannot be one.
[[nodiscard]] std::optional<Root> find_root(const Rod& rod, const Vector& q, const Domain& domain);

}  // namespace rodfsi
