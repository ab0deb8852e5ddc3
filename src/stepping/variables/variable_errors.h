#pragma once

#include "coupling/component.h"
#include "stepping/settings.h"
#include "stepping/state.h"

namespace rodfsi {

/// The variables' error in a step. Like the bodies', it counts against the size of the recent change, so neither a
/// variable's unit nor its zero matters.
class VariableErrors final : public Component {
 public:
  struct Record {
    double size = 0;
    double floor = 0;
    double travel = 0;
    int swings = 0;  ///< of its rate from step to step, while it has kept the steps short
    static auto fields(auto& v) { return std::tie(v.size, v.floor, v.travel, v.swings); }
  };

  /// The settings and the state must outlive it.
  VariableErrors(std::vector<Variable> variables, const TimeSettings& time, const State& state);

  void serialize(Archive& archive) override;
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& /*end*/) override { records_ = tried_; }

  [[nodiscard]] int count() const { return length_of(variables_); }
  /// What the error of a variable counts against, if it changes so much in this step and has this value.
  [[nodiscard]] double size_of_change(int variable, double change, double value) const;
  /// Whether going on at the last rates up to the end of the run would change next to nothing.
  [[nodiscard]] bool are_steady() const;
  [[nodiscard]] double travel(int variable) const { return records_[variable].travel; }

 private:
  void watch_for_noise(int index, const Observation& end, const std::vector<double>& errors);

  std::vector<Variable> variables_;
  const TimeSettings* time_;
  const State* state_;
  std::vector<Record> records_;
  std::vector<Record> tried_;
};

}  // namespace rodfsi
