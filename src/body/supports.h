#pragma once

#include <optional>
#include <vector>

#include "core/dof_map.h"
#include "core/function.h"

namespace rodfsi {

enum class Support { free, clamped, pinned };

/// What holds a rod's end or a rigid body.
struct SupportSettings {
  Support support = Support::free;
  std::optional<VectorFunction> driven_position;
  std::optional<Function> driven_angle_degrees;

  [[nodiscard]] bool is_driven() const { return driven_position || driven_angle_degrees; }
};

/// The velocity of the coordinates in terms of the unknowns that the supports leave. On top of that, each tie adds a
/// share of one coordinate's velocity to another's. No leader follows.
struct Freedom : DofMap {
  struct Tie {
    int follower;
    int leader;
    double weight;
  };
  std::vector<Tie> ties;

  using DofMap::DofMap;

  /// For the pairs of coordinates that start at these.
  void tie(int follower, int leader, const Mat2& weights = Mat2::Identity()) {
    for (int k = 0; k < 4; ++k) ties.push_back({follower + k % 2, leader + k / 2, weights(k)});
  }
};

}  // namespace rodfsi
