#pragma once

#include "transport/species/budget.h"
#include "transport/species/implicit_solver.h"
#include "transport/species/step_error.h"

namespace rodfsi {

/// The species after a step, and what leaves the fluid then.
struct Advanced {
  Level level;
  std::vector<Exchange> exchanges;
};

/// All that a solve for the species works with.
struct Situation {
  const SpeciesList& species;
  const Placement& at;
  const Drift& drift;
  const Budget& budget;
  ImplicitSolver& solver;
};

/// One step on from the levels. Throws a StepFailure.
[[nodiscard]] Advanced advance(const Situation& now, const Levels& levels, const Pace::Rule& rule,
                               const Stride& stride);

/// The state that implicit steps of this length lead to. Throws a Failure if they come to no rest.
[[nodiscard]] Advanced settle_down(const Situation& now, Level level, double longest);

/// The largest of any species, as a share of its size.
struct Change {
  double share = 0;
  int species = 0;
};
[[nodiscard]] Change change_between(const Level& before, const Level& after);

[[nodiscard]] Failure restless(const SpeciesSettings& species);

/// Of each species: whether it cannot be negative.
[[nodiscard]] std::vector<bool> positives_of(const Level& level);

}  // namespace rodfsi
