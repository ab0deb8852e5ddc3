#pragma once

#include "study/sweep/local_sweep.h"

namespace rodfsi {

/// The folders of the two runs of an optimization that are checked.
inline constexpr const char* start_folder = "start";
inline constexpr const char* best_folder = "best";

/// Runs a point with the case's own `accuracy`, or goes on with that, in a worker. Nothing unless it
/// completes.
[[nodiscard]] std::optional<Summary> check_point(const SweepFolder& folder, const char* name,
                                                 std::vector<std::string> overrides, const SweepHooks& hooks,
                                                 ProcessPool& workers);

/// The hooks must outlive the jobs.
void add_point_job(Jobs& jobs, const RunHooks& hooks);

}  // namespace rodfsi
