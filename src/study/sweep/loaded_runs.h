#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/case.h"
#include "core/system/process_pool.h"
#include "study/sweep/sweep_file.h"

namespace rodfsi {

/// The geometry and data files that runs read, by the names of their copies.
using SweepInputs = std::map<std::string, std::string>;

/// Adds the files of a case. Returns the overrides with which a copy of the case beside them reads those.
[[nodiscard]] std::vector<std::string> copy_inputs(const Case& loaded, SweepInputs& inputs);

/// What the plan of a sweep needs to know of one run's case.
struct LoadedRun {
  std::vector<std::string> overrides;  ///< with those that drop the frames and name the copies
  std::string fingerprint;
  std::string results;  ///< as YAML
  std::vector<std::string> result_names;
  std::vector<std::string> body_names;
  std::vector<std::string> warnings;
  int dimensions = 2;
  static auto fields(auto& v) {
    return std::tie(v.overrides, v.fingerprint, v.results, v.result_names, v.body_names, v.warnings, v.dimensions);
  }
};

/// Throws an InputError for a mistake.
[[nodiscard]] LoadedRun load_run(const Sweep& sweep, std::vector<std::string> overrides, SweepInputs& inputs);

/// The same for several runs, shared out among workers. One that they could not load, for any reason, is empty.
[[nodiscard]] std::vector<std::optional<LoadedRun>> load_side_by_side(
    const Sweep& sweep, const std::vector<std::vector<std::string>>& overrides, int jobs, ProcessPool& workers,
    SweepInputs& inputs);

void add_loading_job(Jobs& jobs);

}  // namespace rodfsi
