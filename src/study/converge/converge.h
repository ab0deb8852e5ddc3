#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/accuracy/checked_values.h"
#include "study/run/run.h"

namespace rodfsi {

struct ErrorEstimate {
  double error = 0;  ///< of the first value: that value less the limit
  bool converges = true;
};

/// Richardson's estimate from three or more values, each with half the spacing of the one before. Changes below
/// `noise` say nothing about the order. A sequence that does not converge gets its largest change as a lower bound.
[[nodiscard]] ErrorEstimate estimate_error(const std::vector<double>& values, double noise);

/// One source of discretization error, and the runs that refine it.
struct ErrorSource {
  std::string name;                  ///< mesh, step or rod
  std::vector<std::string> setting;  ///< the overrides of its first refinement
  std::string failure;               ///< why a run of it did not finish, if one did not
};

struct ConvergedResult : CheckedValue {
  int partner = -1;                                  ///< the other part of its vector
  double least_error = 0;                            ///< what the study cannot see
  std::vector<std::optional<ErrorEstimate>> errors;  ///< for each source

  /// Why it counts as zero, and so has no relative error; empty if it does not.
  std::string zero;

  [[nodiscard]] double total_error() const;
};

/// A quick study changes each source once, and takes its order as known.
enum class Effort { full, quick };

struct Convergence {
  Effort effort = Effort::full;
  std::vector<Answer> without_value;
  Path folder;
  std::vector<ErrorSource> sources;
  std::vector<ConvergedResult> results;
  bool deformable_head = false;
  Status status = Status::completed;
  std::string message;
};

/// Runs the case as it is, and then with the mesh, the step and the rods refined in turn, each run in a folder of its
/// own. Runs that are already there are not done again. Writes converge.json.
[[nodiscard]] Convergence converge(const RunRequest& request, Effort effort, const RunHooks& hooks,
                                   const std::function<void(const std::string&)>& announce);

/// The table and the advice that the command prints.
[[nodiscard]] std::string to_text(const Convergence& convergence);
[[nodiscard]] std::string to_json(const Convergence& convergence);

/// The last values of the species' and the tracers' own columns in a result folder.
[[nodiscard]] std::vector<CheckedValue> carried_results(const Path& folder, const Case& simulated);

}  // namespace rodfsi
