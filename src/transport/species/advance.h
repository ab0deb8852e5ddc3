#pragma once

#include "transport/species/budget.h"
#include "transport/species/implicit_solver.h"
#include "transport/species/pace.h"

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

/// The state that a level tends to, by ever longer implicit steps. `is_close` says that it is that of a coarser
/// mesh. Throws a Failure if there is none.
[[nodiscard]] Advanced settle_down(const Situation& now, Level level, bool is_close);

}  // namespace rodfsi
