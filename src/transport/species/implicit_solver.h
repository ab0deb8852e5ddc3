#pragma once

#include <vector>

#include "algebra/general_solver.h"
#include "transport/species/equations.h"
#include "transport/species/reactions.h"

namespace rodfsi {

/// What a backward difference makes of the rate of change: rate * values - known.
struct TimeDerivative {
  double rate = 0;
  Concentrations known;
};

/// One implicit step of all species.
struct ImplicitStep {
  const SpeciesList& species;
  const std::vector<Vec2>& points;
  Instant t;
  const TimeDerivative& backward;
  std::vector<Magnitude> magnitudes;
  double tolerance;  ///< of the linear solves, against their corrections
  int most_iterations = 12;
};

/// Solves for all species at once, by Newton's method. All throw a StepFailure.
class ImplicitSolver {
 public:
  /// `values` come in as a guess. Returns the reactions that they balance.
  Reactions solve(ImplicitStep step, const SparseMatrix& pattern, const std::vector<Equations>& equations,
                  Concentrations& values);

  /// After a change of the mesh, or so that results do not depend on earlier solves.
  void forget();

 private:
  void lay_out(const SpeciesList& species, const SparseMatrix& pattern);
  void fill(const ImplicitStep& step, const SparseMatrix& pattern, const std::vector<Equations>& equations,
            const Reactions& reactions, const std::vector<double>& scales);

  std::vector<std::vector<int>> blocks_;  ///< of each species: itself and those that it reads, in order
  SparseMatrix matrix_;
  GeneralSolver solver_;
};

/// The same for fluid that exchanges nothing, at the step's one point.
Reactions solve_alone(const ImplicitStep& step, Concentrations& values);

}  // namespace rodfsi
