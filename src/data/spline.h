#pragma once

#include <vector>

#include "core/types.h"

namespace rodfsi {

/// At its rising knots, the slopes of the cubic spline through the values. It is exact for a cubic. A periodic one's
/// last value repeats its first.
[[nodiscard]] Vector spline_slopes(const std::vector<double>& knots, const Vector& values, bool is_periodic);

/// How a value between two knots follows from theirs.
struct Piece {
  int first;
  Vec2 of_values;
  Vec2 of_slopes;

  /// Beyond the knots, the first or the last piece goes on.
  Piece(const std::vector<double>& knots, double x, bool is_straight);

  template <class Values, class Slopes>
  [[nodiscard]] double operator()(const Values& values, const Slopes& slopes) const {
    return of_values[0] * values[first] + of_values[1] * values[first + 1] + of_slopes[0] * slopes[first] +
           of_slopes[1] * slopes[first + 1];
  }
};

}  // namespace rodfsi
