#pragma once

#include "core/limits.h"
#include "core/system/process_pool.h"
#include "core/system/worker.h"
#include "study/sweep/sweep_folder.h"

namespace rodfsi {

/// How a sweep talks to whoever started it.
struct SweepHooks {
  std::function<void(const std::string& line)> say;
  std::function<void(double done, const std::string& detail)> progress;
  std::function<bool()> should_stop;
  int most_steps = limits::steps + 1;  ///< a run is interrupted there
};

/// Does the runs on this machine, `jobs` at a time or one for each core, until all have ended or it should stop. It
/// keeps the table current on the way. Returns false if a run could not write its files. The workers must be stoppable.
[[nodiscard]] bool run_locally(SweepFolder& folder, const std::vector<const PlannedRun*>& runs, int jobs,
                               const SweepHooks& hooks, ProcessPool& workers);

/// The hooks must outlive the jobs.
void add_sweep_job(Jobs& jobs, const RunHooks& hooks);

}  // namespace rodfsi
