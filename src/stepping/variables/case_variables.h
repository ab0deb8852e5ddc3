#pragma once

#include <vector>

#include "stepping/variables/switches.h"
#include "stepping/variables/variable_errors.h"

namespace rodfsi {

/// The case's own variables. Their inner values follow those of the bodies, and are followed by the columns that they
/// read. For a column that is a mean over the step, that is its integral, so that its rate is the column at an instant.
///
/// They end a step at y = base + gamma rate(y, columns(y)). With the columns held, Newton's method solves that. Each
/// new value of the columns takes a solve of the bodies and the medium, so Broyden's method goes over those.
class CaseVariables {
 public:
  /// The arguments must outlive it.
  CaseVariables(const RunSettings& settings, const Bodies& bodies, const Columns& columns);

  [[nodiscard]] int end_of_inner() const { return first_input() + length_of(inputs_); }
  [[nodiscard]] bool reads_columns() const { return !inputs_.empty(); }
  [[nodiscard]] bool reads_dissipation() const {
    return std::ranges::any_of(inputs_, [](const Input& input) { return input.column->name == "step_dissipation"; });
  }
  void add_variables(std::vector<Variable>& variables) const;
  /// They refer to this.
  void add_switches(std::vector<Switch>& switches) const;

  /// Before the columns have values, and then once they have those of t = 0.
  void set_initial(Vector& inner) const;
  void read_initial_columns(Vector& inner);

  /// Puts a guess into the stage. `errors` must outlive the step, and has these variables last.
  void begin(Stage& stage, const VariableErrors& errors);

  /// With the columns showing the solution, puts better values into it, and returns whether they are close to those
  /// that it was solved for. Throws a StepFailure if they do not converge.
  [[nodiscard]] bool settle(const Stage& stage, Solution& solution);

  /// Their rates at these inner values, with the columns as they show.
  [[nodiscard]] Vector rates_at(Instant t, Vector inner) const;
  [[nodiscard]] int first() const { return first_; }
  [[nodiscard]] int count() const { return length_of(rates_); }

  /// After the step, with those that it had to foresee.
  void read_late_columns(Vector& inner);

  /// What the formulas of this run read. The two below make that these values.
  [[nodiscard]] const VariableHistory& history() const { return history_; }
  void publish(const InnerPath& path);
  void publish(const State& state);

  /// After this, results do not depend on earlier steps.
  void forget_gains() { gains_.resize(0, 0); }

 private:
  struct Input {
    const Columns::Column* column;
    bool is_missing = false;

    [[nodiscard]] bool is_mean() const { return column->timing == Timing::step_mean; }
  };

  /// A quantity with the places of its terms: a variable, then an input, or -1 for the time.
  struct Formula {
    const Quantity* quantity = nullptr;
    std::vector<int> places;
  };

  [[nodiscard]] int first_input() const { return first_ + count(); }
  [[nodiscard]] Formula bind(const Quantity& quantity, const Columns& columns);
  [[nodiscard]] std::vector<double> terms_of(const Formula& formula, const InnerState& state) const;
  [[nodiscard]] double evaluate(const Formula& formula, const InnerState& state) const;
  [[nodiscard]] Bounds bounds_of(const Formula& formula, const InnerStretch& along) const;
  [[nodiscard]] double rate(int variable, const InnerState& state) const;
  [[nodiscard]] double tolerance_of(int variable, const Stage& stage, double value) const;
  /// Returns the fastest rate.
  double solve_with_columns_held(const Stage& stage, Vector& inner) const;

  const RunSettings* settings_;
  VariableHistory history_;
  int first_;
  std::vector<Input> inputs_;
  std::vector<Formula> rates_;
  std::vector<std::vector<std::pair<Formula, Formula>>> switches_;

  const VariableErrors* errors_ = nullptr;
  int iterations_ = 0;
  Eigen::MatrixXd gains_;  ///< from the miss of the equations to the change that cancels it
  Vector last_miss_;
  Vector last_change_;
};

}  // namespace rodfsi
