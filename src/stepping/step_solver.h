#pragma once

#include "stepping/power_meter.h"
#include "stepping/stability/growth.h"
#include "stepping/stability/variable_growth.h"
#include "stepping/variables/case_variables.h"

namespace rodfsi {

class MotionWatch;

/// What a Stepper takes through time. All that it refers to must outlive that.
struct System {
  Structure structure;
  Medium& medium;
  std::vector<Component*> components;
  MotionWatch* watch = nullptr;  ///< if the run is to end once it has settled
  double inner_viscosity = 0;    ///< of the bodies in a steady case; see Stage
  BodyDrag drag;                 ///< without it, no modes are looked for
};

/// Solves one step for the bodies, the medium and the variables, and leaves the outcome in an Observation. Placing the
/// medium may carry the state's last flow over to new nodes. Nothing else of the state changes before commit().
class StepSolver {
 public:
  /// The arguments must outlive it, and the columns show that observation.
  StepSolver(const RunSettings& settings, const System& system, State& state, Observation& seen, const Columns& columns,
             Timers& timers);

  void serialize(Archive& archive) { meter_.serialize(archive); }
  /// Throws a DamagedCheckpoint unless the state fits the system, and has the levels for so many steps of history.
  void require_fit(int history) const;
  /// Starts the medium, and puts the state into the observation.
  void start();
  /// Has the components take their readings of the observation, and completes it.
  void observe();

  /// These two throw a StepFailure.
  void solve(const Step& step);
  void solve_steady(const Step& instant);
  /// Makes the observation the newest level of the state.
  void commit();
  /// After this, results do not depend on earlier solves.
  void forget_factorizations();

  [[nodiscard]] CaseVariables& variables() { return variables_; }
  [[nodiscard]] const CaseVariables& variables() const { return variables_; }
  [[nodiscard]] VariableErrors& variable_errors() { return variable_errors_; }
  [[nodiscard]] Growth& growth() { return growth_; }
  [[nodiscard]] VariableGrowth& variable_growth() { return variable_growth_; }
  /// These are of the bodies, and then of the case.
  [[nodiscard]] std::vector<Variable> all_variables() const;
  [[nodiscard]] std::vector<Switch> switches() const;
  [[nodiscard]] Vector initial_inner() const;

 private:
  [[nodiscard]] Stage stage_for(const Step& step) const;
  [[nodiscard]] Motion balanced_guess(Stage stage, Motion guess);
  [[nodiscard]] Solution solve_stage(const Stage& stage, const Motion* earlier = nullptr);
  [[nodiscard]] Solution solve_with_variables(Stage& stage);
  [[nodiscard]] LinearStep linearized(const Stage& solved, const Solution& solution, double length);
  [[nodiscard]] VariableGrowth::Slopes variable_slopes(const Stage& solved, const Solution& solution);
  void show(const Stage& stage, Solution solution);

  const RunSettings* settings_;
  const System* system_;
  State* state_;
  Observation* seen_;
  Timers* timers_;
  CoupledSolver solver_;
  PowerMeter meter_;
  CaseVariables variables_;
  VariableErrors variable_errors_;
  Growth growth_;
  VariableGrowth variable_growth_;
};

}  // namespace rodfsi
