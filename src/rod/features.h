#pragma once

#include <vector>

#include "core/function.h"

namespace rodfsi {

/// What is short along a rod, in its forcing or its properties.
struct Features {
  struct Jump {
    double s;
    double share;  ///< its height over the larger side
    double span;   ///< to the next jump or end on its nearer side
  };

  /// A stretch that asks for elements no longer than `size`.
  struct Stretch {
    double from;
    double to;
    double size;
  };

  std::vector<Jump> jumps;
  std::vector<Stretch> stretches;

  [[nodiscard]] bool empty() const { return jumps.empty() && stretches.empty(); }
};

/// How a function varies along a rod, over a run.
struct Profile {
  double least = 0;
  double greatest = 0;
  double mean_size = 0;   ///< the mean of |f| over s, at the time when that is largest
  double wavenumber = 0;  ///< the slope over half the range, apart from short features
  Features features;      ///< with the stretches that smooth changes ask for

  /// A narrow peak counts by its area.
  [[nodiscard]] double size() const { return std::min(std::max(greatest, -least), 3 * mean_size); }
};

/// What counts in a function: its values, or for a stiffness or thickness their ratios.
enum class Measure { values, ratios };

/// Samples the function at each of the times, finely enough for a feature of a thousandth of the length.
[[nodiscard]] Profile survey(const Function& function, double length, const std::vector<double>& times,
                             Measure measure);

}  // namespace rodfsi
