#pragma once

#include <optional>
#include <set>

#include "algebra/newton/petsc_session.h"
#include "cli/commands.h"
#include "cli/progress.h"

namespace rodfsi {

/// Connects runs to the terminal and the process: progress, warnings, signals, and PETSc once it is needed.
class Console {
 public:
  explicit Console(const RunOptions& options);

  [[nodiscard]] RunHooks hooks();
  void say(const std::string& line) { progress_.say(line); }

  /// Reports how the work has ended, unless it is complete, and returns the exit status.
  int finish(Status status, const std::string& message, const Path& folder);

 private:
  const RunOptions* options_;
  Progress progress_;
  std::optional<PetscSession> petsc_;
  std::set<std::string> warned_;
};

}  // namespace rodfsi
