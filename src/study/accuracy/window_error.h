#pragma once

#include "study/accuracy/checked_values.h"

namespace rodfsi {

/// The values of one run over its own window, and over three evenly spaced ones near that, the latest first. There are
/// none of those if the run leaves no room.
struct NearbyValues {
  Values own;
  std::vector<Values> values;
  bool are_parts = false;  ///< of the window; else the window itself, and the same length earlier
  /// A drift that shows no sign of ending counts for so many more of its changes: about one more window.
  double most_to_come = 4;
};
[[nodiscard]] NearbyValues nearby_values(const Path& folder, const Case& simulated, const RunSpan& span,
                                         const Values& own);

/// How far a value may be from what a later or a longer window would give. Where a companion's windows are given, what
/// the two runs disagree on counts as noise.
[[nodiscard]] double window_error(const std::string& name, const NearbyValues& run,
                                  const NearbyValues* companion = nullptr);

[[nodiscard]] std::string window_remedy(const Case& simulated, const RunSpan& span);

}  // namespace rodfsi
