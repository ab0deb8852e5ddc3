#pragma once

#include "core/system/process_pool.h"
#include "core/system/worker.h"
#include "study/accuracy/error_sources.h"
#include "study/run/run.h"

namespace rodfsi {

/// The user has stopped the program.
struct Interruption : std::exception {};

/// The runs of a case with other settings that tell its errors. Each has a hidden folder with its history and its
/// checkpoint, so that none is done twice.
class Companions {
 public:
  /// The arguments must outlive it. Without hooks it runs nothing, and knows only those that are there.
  Companions(Path folder, const Case& simulated, const RunHooks* hooks)
      : folder_(std::move(folder)), case_(&simulated), hooks_(hooks) {}

  struct Run {
    Path folder;
    Summary summary;  ///< without results
  };
  /// One that needs more steps has failed. Throws an Interruption.
  [[nodiscard]] Run run(const std::string& name, const Overrides& changes, int most_steps);

  [[nodiscard]] bool can_run() const { return hooks_ != nullptr; }

  /// Has a worker do one, if the hooks allow that. The folder must hold the case.
  void start_beside(const std::string& name, const Overrides& changes);
  /// The hooks must outlive the jobs.
  static void add_job(Jobs& jobs, const RunHooks& hooks);

 private:
  [[nodiscard]] Path folder_of(const std::string& name) const;
  [[nodiscard]] std::string key_of(const Overrides& changes) const;
  /// Ends the one beside. Returns false if it has taken more steps.
  [[nodiscard]] bool await_beside(int most_steps);

  Path folder_;
  const Case* case_;
  const RunHooks* hooks_;
  std::optional<ProcessPool> beside_;
};

}  // namespace rodfsi
