#pragma once

#include <vector>

#include "results/summary.h"

namespace rodfsi {

/// How much moved in a run, which tells a small result from one that is zero.
struct Activity {
  struct OfRod {
    double reach = 0;            ///< the farthest that its ends or its centre got from where they started
    double reach_in_window = 0;  ///< likewise, from where they were when the window of the means opened
  };

  std::vector<OfRod> rods;
  double dissipation = 0;  ///< the mean over the whole run
};

/// From the history in a result folder.
[[nodiscard]] Activity read_activity(const Path& folder, const Case& simulated, const Summary& summary);

}  // namespace rodfsi
