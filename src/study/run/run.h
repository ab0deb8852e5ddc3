#pragma once

#include <functional>
#include <string>
#include <vector>

#include "model/model_run.h"
#include "results/summary.h"

namespace rodfsi {

/// The folder holds a run of another case.
class CannotResume : public InputError {
 public:
  using InputError::InputError;
};

/// What to do with an earlier run in the folder.
enum class Earlier { keep, overwrite, resume };

struct RunRequest {
  Path case_file;
  std::vector<std::string> overrides;
  Path folder;  ///< empty for the case's own
  Earlier earlier = Earlier::keep;
  std::string caption;  ///< see Case
};

/// How a run talks to whoever started it.
struct RunHooks {
  std::function<void(const std::string&)> notify = [](const std::string& /*message*/) {};
  std::function<void()> before_solving = [] {
  };  ///< once the input is known to be good; a PetscSession must live after it
  std::function<void(const ModelRun&)> progress = [](const ModelRun& /*run*/) {};
  std::function<bool()> should_stop = [] { return false; };
  /// Tells of each further run that the check of the results takes.
  std::function<void(const std::string&)> announce = [](const std::string& /*line*/) {};
  /// If it is given, a worker does the first of those beside the run, with these options for PETSc.
  std::optional<std::vector<std::string>> options_of_worker;
};

/// The `progress` of a run in a worker, which tells the pool this measure of it now and then.
[[nodiscard]] std::function<void(const ModelRun&)> progress_for_pool(std::function<double(const ModelRun&)> measure);

/// The same hooks, which also stop a run at this step.
[[nodiscard]] RunHooks with_step_limit(const RunHooks& hooks, int most_steps);

struct RunResult {
  Summary summary;
  Path folder;
};

/// Runs a case into its result folder, and again with finer settings until the results have their `accuracy`. A
/// simulation that fails is a result. Bad input throws an InputError before any file is touched, and a file that cannot
/// be written an OutputError.
[[nodiscard]] RunResult run_case(const RunRequest& request, const RunHooks& hooks);
/// The same, if the request's case has been loaded already.
[[nodiscard]] RunResult run_case(const RunRequest& request, Case simulated, const RunHooks& hooks);
/// Resumes the folder's run, or if that is of another case, keeps it and starts anew. The case may have been loaded.
[[nodiscard]] RunResult resume_or_start(RunRequest request, const RunHooks& hooks, const Case* loaded = nullptr);

}  // namespace rodfsi
