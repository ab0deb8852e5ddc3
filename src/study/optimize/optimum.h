#pragma once

#include "study/optimize/problem.h"
#include "study/optimize/search.h"
#include "study/sweep/sweep_folder.h"

namespace rodfsi {

/// A point of the search, as it was run.
struct Trial {
  SearchPoint point;
  PlannedRun run;
  Summary summary;
  std::optional<Merit> merit;
  std::string flaw;  ///< why it has none
};

/// How far an optimization has got.
struct Optimum {
  enum class End { none, ended, out_of_runs };

  std::optional<Trial> best;  ///< of those that meet the constraints
  int runs = 0;
  bool has_converged = false;
  std::vector<std::pair<std::string, const char*>> bounds;  ///< the keys that lie on one, with "from" or "to"
  std::vector<std::string> warnings;
  std::string error;  ///< why there is no best
};

[[nodiscard]] Optimum judge(const Problem& problem, const Search& search, const std::vector<Trial>& trials,
                            Optimum::End end);

/// Gives the best point the results and the error bars of its checked run, if that has completed.
void note_check(const std::optional<Summary>& checked, Optimum& optimum);

/// Writes optimum.json, and the best case if there is one.
void write_optimum(Manifest& manifest, const Problem& problem, const std::vector<Trial>& trials,
                   const Optimum& optimum);

/// "efficiency = 0.0768 with key = value, ..."
[[nodiscard]] std::string describe(const Problem& problem, const Trial& trial);

}  // namespace rodfsi
