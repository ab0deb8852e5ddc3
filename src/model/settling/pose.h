#pragma once

#include "model/model.h"

namespace rodfsi {

/// The bodies' coordinates, taken apart for telling whether a motion repeats. All are in body lengths.
struct Pose {
  /// Of a held body as it stands; of a free one about its centre, and turned with it if that is all the same. In space
  /// it has the twist too.
  Vector shape;
  Vector frames;  ///< the centre and the direction of each free body, and in space its normal
  int dimensions = 2;

  Pose() = default;
  Pose(const Model& model, const Vector& q);

  [[nodiscard]] Eigen::Index frame_size() const { return dimensions == 2 ? 4 : 9; }

  /// How each free body has moved since, in its own frame then: the shift and the turn.
  [[nodiscard]] Vector stride_since(const Pose& earlier) const;

  static auto fields(auto& v) { return std::tie(v.shape, v.frames); }
};

/// Zero for no entries.
[[nodiscard]] inline double largest(const Vector& values) {
  return values.size() > 0 ? values.lpNorm<Eigen::Infinity>() : 0;
}

}  // namespace rodfsi
