#pragma once

#include <vector>

#include "core/sparse.h"

namespace rodfsi {

/// Unknowns that are coupled only to each other and to a rim, which is part of the skeleton.
struct Patch {
  std::vector<int> inner;
  std::vector<int> rim;  ///< as places in the skeleton; never empty
};

/// All lists follow the order of elimination.
struct Partition {
  std::vector<Patch> patches;
  std::vector<int> skeleton;
};

/// Makes a patch of each largest branch of the elimination tree that has at most `most_inner` unknowns, so that
/// eliminating the patches first causes no more fill than `order` does. The tree's roots stay in the skeleton.
[[nodiscard]] Partition find_patches(const SparseMatrix& upper, const std::vector<int>& order, int most_inner);

}  // namespace rodfsi
