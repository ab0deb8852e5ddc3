#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/case.h"
#include "study/sweep/loaded_runs.h"

namespace rodfsi {

struct PlannedRun {
  int number = 0;
  std::string combination;  ///< its keys and values, whatever their order
  std::string fingerprint;  ///< of its resolved case
  std::vector<std::string> labels;
  std::vector<std::string> overrides;
  std::vector<std::string> former;  ///< the fingerprints that the same case had under earlier defaults
  std::string results;              ///< its `output.results` as YAML; they are no part of the fingerprint
  std::string refusal;              ///< of the case, for a point of an optimization that cannot be run

  [[nodiscard]] std::string name() const;
  /// Those that a worker needs.
  static auto fields(auto& v) { return std::tie(v.number, v.fingerprint, v.labels, v.overrides, v.former, v.results); }
};

/// The runs of a sweep, each of them a valid case.
struct SweepPlan {
  std::string case_name;  ///< of the copy of the case file
  std::vector<std::string> keys;
  std::vector<std::string> rods;     ///< and rigid bodies
  std::vector<std::string> results;  ///< the names of all runs'
  std::vector<PlannedRun> runs;
  int defaults = defaults_revision;  ///< under which the fingerprints were taken
  std::vector<PlannedRun> retired;   ///< combinations of earlier sweeps, which keep their numbers
  std::vector<std::pair<std::string, std::string>> added_results;  ///< by `rodfsi report`, with their formulas
  bool is_search = false;                                          ///< an optimization adds its runs as it goes
  int dimensions = 2;                                              ///< the most of any run

  /// "key = value, ..."
  [[nodiscard]] std::string describe(const PlannedRun& run) const;
};

struct CheckedSweep {
  SweepPlan plan;      ///< not yet numbered
  SweepInputs inputs;  ///< with the case itself
  std::vector<std::string> warnings;
};

/// Loads the case for every combination, in up to `jobs` processes. Throws an InputError that lists the mistakes.
[[nodiscard]] CheckedSweep check_sweep(const Sweep& sweep, int jobs, const std::function<void(int checked)>& progress);

/// Of a sweep's first combination, before its case is loaded.
[[nodiscard]] PlannedRun first_run_of(const Sweep& sweep);

/// Gives each run the number that its combination, or else its case, had in the earlier plan, or else a new one
/// above `taken`.
void number_runs(SweepPlan& plan, const SweepPlan& earlier, int taken = 0);

/// Of the case.yaml and case.geo that a result folder holds.
[[nodiscard]] std::string fingerprint(const std::string& resolved_case, const std::string& geometry);
[[nodiscard]] std::string fingerprint(const Case& loaded);

[[nodiscard]] std::string to_json(const SweepPlan& plan);
[[nodiscard]] std::optional<SweepPlan> plan_from_json(const std::string& text);

}  // namespace rodfsi
