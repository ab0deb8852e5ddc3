#pragma once

#include <optional>

#include "rod/rod.h"
#include "rod/shape/outline.h"

namespace rodfsi {

struct RodRoot : Root {
  WallCut cut;
};

/// The rod's root, if an end is on a wall. Throws an InputError when that end cannot be one.
[[nodiscard]] std::optional<RodRoot> find_root(const Rod& rod, const Vector& q, const Domain& domain);

}  // namespace rodfsi
