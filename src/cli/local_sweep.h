#pragma once

#include "cli/progress.h"
#include "study/sweep_folder.h"

namespace rodfsi {

/// Does the runs on this machine, `jobs` at a time, until all have ended or a signal asks for a stop. It keeps the
/// table current on the way. Returns false if a run could not write its files.
[[nodiscard]] bool run_locally(SweepFolder& folder, const std::vector<const PlannedRun*>& runs, int jobs,
                               Progress& progress);

}  // namespace rodfsi
