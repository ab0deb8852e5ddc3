#pragma once

#include <vector>

#include "core/types.h"

namespace rodfsi {

/// Values in terms of fewer unknowns: value[i] = offset[i] + weight[i] * x[unknown[i]].
/// It expresses no-slip and slip for the flow, and pins and clamps for the rods.
struct DofMap {
  static constexpr int fixed = -1;

  std::vector<int> unknown;
  std::vector<double> weight;
  Vector offset;
  int unknowns = 0;

  explicit DofMap(int values = 0) : unknown(values, fixed), weight(values, 0.0), offset(Vector::Zero(values)) {}

  /// Gives the value an unknown of its own, measured in `unit`.
  void set_free(int value, double unit = 1) {
    unknown[value] = unknowns++;
    weight[value] = unit;
  }

  /// Gives the vector in `value` and `value + 1` one unknown, along a direction.
  void set_free_along(int value, const Vec2& along) {
    unknown[value] = unknown[value + 1] = unknowns++;
    weight[value] = along.x();
    weight[value + 1] = along.y();
  }

  /// Likewise in space.
  void set_free_in_space(int value, const Vec3& along) {
    for (int k = 0; k < 3; ++k) {
      unknown[value + k] = unknowns;
      weight[value + k] = along[k];
    }
    ++unknowns;
  }

  /// But for its offset.
  [[nodiscard]] double moving_value(int i, const Vector& x) const {
    return unknown[i] == fixed ? 0 : weight[i] * x[unknown[i]];
  }

  /// Adds the forces on the unknowns that come from those on the values, times a scale.
  void add_projection(const Vector& forces, double scale, Vector& sums) const {
    for (int i = 0; i < length_of(unknown); ++i) {
      if (unknown[i] != fixed) sums[unknown[i]] += scale * weight[i] * forces[i];
    }
  }

  /// The unknowns that come closest to the values.
  [[nodiscard]] Vector fit(const Vector& values) const {
    Vector sum = Vector::Zero(unknowns);
    Vector norm = Vector::Zero(unknowns);
    for (int i = 0; i < length_of(unknown); ++i) {
      if (unknown[i] == fixed) continue;
      sum[unknown[i]] += weight[i] * (values[i] - offset[i]);
      norm[unknown[i]] += square(weight[i]);
    }
    return sum.cwiseQuotient(norm);
  }
};

}  // namespace rodfsi
