#pragma once

#include <boost/interprocess/mapped_region.hpp>

#include "core/system/process_pool.h"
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

  /// Does one in a copy of this process, which must not have started PETSc yet. It waits for begin().
  void start_beside(const std::string& name, const Overrides& changes);
  /// The folder holds the case now.
  void begin() { set_most_steps(std::numeric_limits<int>::max()); }

 private:
  [[nodiscard]] Path folder_of(const std::string& name) const;
  [[nodiscard]] std::string key_of(const Overrides& changes) const;
  [[nodiscard]] Summary simulate(const Path& folder, const Overrides& changes, const RunHooks& hooks,
                                 const std::function<int()>& most_steps) const;
  void set_most_steps(int steps);

  Path folder_;
  const Case* case_;
  const RunHooks* hooks_;
  std::optional<boost::interprocess::mapped_region> shared_;  ///< with that process: its most steps, or 0 to wait
  ProcessPool beside_;
};

}  // namespace rodfsi
