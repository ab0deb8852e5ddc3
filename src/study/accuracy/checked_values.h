#pragma once

#include "results/summary.h"

namespace rodfsi {

/// A number that gets an error bar: a result, a part of a mean velocity, or the mean dissipation.
struct CheckedValue {
  std::string name;
  double value = 0;
  double scale = 0;      ///< what its errors are relative to: its size, or the length of the vector that it is part of
  double yardstick = 0;  ///< how much it would vary if nothing in it cancelled
  bool at_rest = false;
  bool is_own = false;  ///< one of `output.results`
};

/// By name; a result that has no value is missing.
using Values = std::map<std::string, double>;

/// Those of the run in a folder, with the velocities of the free bodies or of all. It puts the results into the
/// summary.
enum class OfBodies { free, all };
[[nodiscard]] std::vector<CheckedValue> checked_values(const Path& folder, const Case& simulated, Summary& summary,
                                                       OfBodies which = OfBodies::free);

/// The same numbers from any history of the case, over any window.
[[nodiscard]] Values values_over(const Path& folder, const Case& simulated, const RunSpan& span);

}  // namespace rodfsi
