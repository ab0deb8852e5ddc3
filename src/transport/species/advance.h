#pragma once

#include "transport/species/implicit_solver.h"
#include "transport/species/levels.h"
#include "transport/species/mass_balance.h"
#include "transport/species/placement.h"

namespace rodfsi {

/// The species after a step, and what leaves the fluid then.
struct SpeciesSolution {
  Level level;
  std::vector<Exchange> exchanges;
};

/// All that a solve for the species works with.
struct SpeciesProblem {
  const SpeciesList& species;
  const Placement& at;
  const RelativeFlow& drift;
  const MassBalance& budget;
  ImplicitSolver& solver;
};

/// One step on from the levels, which takes the bodies to q. Throws a StepFailure.
[[nodiscard]] SpeciesSolution advance(const SpeciesProblem& now, const TimeLevels<Level>& levels, const Step& step,
                                      const Vector& q);

/// The state that implicit steps of this length lead to. Throws a Failure if they come to no rest.
[[nodiscard]] SpeciesSolution solve_steady_state(const SpeciesProblem& now, Level level, double longest);

/// The largest of any species, as a share of its size.
struct Change {
  double share = 0;
  int species = 0;
};
[[nodiscard]] Change change_between(const Level& before, const Level& after);

[[nodiscard]] Failure no_steady_state(const SpeciesSettings& species);

/// Of each species. Below the share `negligible` of its largest size it has run out.
[[nodiscard]] std::vector<Magnitude> magnitudes_of(const Level& level, double negligible = 0);

struct SpeciesErrors {
  std::vector<double> errors;  ///< see StepReport
  int worst = 0;               ///< the species
};

/// It notes the size of each species in the inventories.
[[nodiscard]] SpeciesErrors step_errors(const TimeLevels<Level>& levels, const Step& step, double tolerance,
                                        const Placement& at, Level& tried);

}  // namespace rodfsi
