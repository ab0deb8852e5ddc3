#pragma once

#include <optional>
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
  bool jumps_travel = false;         ///< those that do are not listed; their path is a stretch
  std::optional<double> too_narrow;  ///< the place of a peak that matters, and that the shortest elements would miss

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

/// The times at which a survey looks: `count` scattered up to the end, and those that the function's timings point to.
struct SampleTimes {
  int count = 1;
  double end = 0;
};

/// Samples the function at each moment, and more closely where its bounds tell of a narrow feature.
[[nodiscard]] Profile survey(const Function& function, double length, const SampleTimes& moments, Measure measure);

}  // namespace rodfsi
