#pragma once

#include <algorithm>

#include "core/types.h"

namespace rodfsi {

/// Empty until it includes something.
struct Range {
  double low = infinity;
  double high = -infinity;

  void include(double value) { *this = {std::min(low, value), std::max(high, value)}; }
  void include(const Range& other) { *this = {std::min(low, other.low), std::max(high, other.high)}; }
  [[nodiscard]] double width() const { return std::max(high - low, 0.0); }

  /// How far another reaches beyond this one.
  [[nodiscard]] double excess_of(const Range& other) const {
    return std::max({0.0, other.high - high, low - other.low});
  }
};

/// Of a number along a path, whose parameter goes from -1 to 1.
struct Bounds {
  Range values;
  Range slopes;  ///< unbounded where it may jump
  double middle = 0;

  [[nodiscard]] static Bounds constant(double value) { return {{value, value}, {0, 0}, value}; }

  [[nodiscard]] static Bounds line(double from, double to) {
    return {{std::min(from, to), std::max(from, to)}, {(to - from) / 2, (to - from) / 2}, (from + to) / 2};
  }

  /// For all straight paths through the middle of a box that has this side.
  [[nodiscard]] static Bounds between(double low, double high) {
    return {{low, high}, {(low - high) / 2, (high - low) / 2}, (low + high) / 2};
  }

  [[nodiscard]] static Bounds parabola(double from, double middle, double to) {
    const double slope = (to - from) / 2;
    const double bend = (from - middle) + (to - middle);
    Bounds result{line(from, to).values, {slope - std::abs(bend), slope + std::abs(bend)}, middle};
    if (std::abs(slope) < std::abs(bend)) result.values.include(middle - slope * (slope / bend) / 2);
    return result;
  }

  [[nodiscard]] bool is_continuous() const { return std::isfinite(slopes.width()); }

  /// How far it can stray from the straight line between its ends.
  [[nodiscard]] double stray() const { return std::min(values.width(), slopes.width() / 2); }

  /// As a condition.
  [[nodiscard]] bool may_be(bool truth) const {
    return truth ? values.low < 0 || values.high > 0 : values.low <= 0 && values.high >= 0;
  }
};

}  // namespace rodfsi
