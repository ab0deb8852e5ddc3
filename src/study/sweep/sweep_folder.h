#pragma once

#include <map>
#include <optional>

#include "core/system/files.h"
#include "results/manifest.h"
#include "study/run/run.h"
#include "study/sweep/sweep_plan.h"

namespace rodfsi {

/// The override of the runs of an optimization, which checks only its start and its optimum.
inline constexpr const char* unchecked = "accuracy=off";

/// A sweep's folder: its plan, a copy of its case, and a result folder for each run. The runs use the copy, so the
/// user may edit the case while they wait.
class SweepFolder {
 public:
  /// A whole sweep has the folder to itself. One that is submitting lets single runs in, and those work side by side.
  /// Reading is always allowed.
  enum class Use { whole_sweep, submitting, single_run, reading };

  /// Opens the folder, and gives it a new plan if there is one. Throws an InputError if it is in use.
  SweepFolder(Path path, std::optional<CheckedSweep> checked, Use use, Notify notify);

  /// What a worker needs for one of its runs, and the folder as that sees it. Its plan has that run alone.
  [[nodiscard]] std::string for_worker(const PlannedRun& run) const;
  SweepFolder(ByteReader& of_parent, std::shared_ptr<GmshReadings> readings);

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const SweepPlan& plan() const { return plan_; }

  /// Adds runs of the same keys to the plan. Those that an earlier plan had keep their numbers and their results.
  void extend(CheckedSweep more);

  void store_inputs(const SweepInputs& inputs) const {
    write([&](Manifest& manifest) { store_plan(manifest, inputs); });
  }
  [[nodiscard]] Path case_file() const { return inner(plan_.case_name); }

  /// Nothing unless the run's folder holds results of the planned case.
  [[nodiscard]] std::optional<Summary> summary(const PlannedRun& run) const;
  [[nodiscard]] bool holds_other_case(const PlannedRun& run) const;
  [[nodiscard]] std::vector<const PlannedRun*> unfinished() const;

  /// Starts or resumes the run in this process. Results of another case move to previous-1.
  [[nodiscard]] RunResult run(const PlannedRun& run, const RunHooks& hooks) const;

  /// Changes the results of each completed run by the overrides, without running it again. Later runs get those that
  /// this adds.
  void set_results(const std::vector<std::string>& overrides);

  /// Lets the work write to the folder, while no other process does.
  void write(const std::function<void(Manifest&)>& work) const;

  /// For a run whose process has ended without saying so itself.
  void record_failure(const PlannedRun& run, const std::string& message, bool can_retry);

  /// Each returns the number of runs by status.
  std::map<std::string, int> write_table() const;
  std::map<std::string, int> write_table_and_report() const;

 private:
  [[nodiscard]] Path inner(const std::string& name) const;
  [[nodiscard]] bool holds_planned_case(const PlannedRun& run) const;
  [[nodiscard]] std::string table(std::map<std::string, int>& counts) const;
  std::map<std::string, int> write_rows(Manifest& manifest) const;
  void store_plan(Manifest& manifest, const SweepInputs& inputs) const;
  void update_results_of(const PlannedRun& run, const std::vector<std::string>& dropped) const;
  void follow_new_defaults(SweepPlan& plan) const;
  void require_no_other_results(bool is_search) const;
  void require_idle() const;

  Path path_;
  Notify notify_;
  SweepPlan plan_;
  std::shared_ptr<GmshReadings> readings_ = std::make_shared<GmshReadings>();
  std::optional<ByteLock> in_use_;
  std::map<int, Summary> unrecorded_failures_;
};

}  // namespace rodfsi
