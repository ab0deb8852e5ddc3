#pragma once

#include "study/accuracy/checked_values.h"

namespace rodfsi {

/// The values of one run over a few windows near its own, the latest first. There are none if the run leaves no room.
struct NearbyValues {
  bool are_halves = false;  ///< of the window, and one before those; else the window, and twice earlier by a part of it
  std::vector<Values> values;
};
[[nodiscard]] NearbyValues nearby_values(const Path& folder, const Case& simulated, const RunSpan& span,
                                         const Values& own);

/// How far a value may be from what a later or a longer window would give. Where a companion's windows are given, what
/// the two runs disagree on counts as noise.
[[nodiscard]] double window_error(const std::string& name, double value, const NearbyValues& run,
                                  const NearbyValues* companion = nullptr);

[[nodiscard]] std::string window_remedy(const Case& simulated, const RunSpan& span);

}  // namespace rodfsi
