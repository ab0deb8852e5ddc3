#pragma once

#include <string>
#include <vector>

#include "study/sweep/sweep_folder.h"

namespace rodfsi {

struct SlurmRequest {
  Path program;
  std::vector<int> runs;
  int at_once = 0;  ///< tasks of an array; 0 for no limit
  std::vector<std::string> sbatch_options;
  int runs_per_task = 0;  ///< 0 for as few as the cluster allows
};

struct SlurmJobs {
  std::vector<std::string> arrays;
  std::string gather;
  std::string cluster;  ///< empty for the local one
  Path logs;
  std::size_t runs_per_task = 1;
};

/// Submits as many job arrays as the cluster's size limit calls for, and a job that gathers the table after them.
/// If Slurm refuses one, it cancels the others and throws an InputError.
[[nodiscard]] SlurmJobs submit_to_slurm(const SweepFolder& sweep_folder, const SlurmRequest& request);

/// Throws an InputError if tasks that were submitted for the folder still wait or run, or if Slurm cannot tell.
void require_no_slurm_jobs(const Path& folder);

}  // namespace rodfsi
