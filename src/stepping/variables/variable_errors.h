#pragma once

#include <array>
#include <vector>

#include "stepping/variables/inner_path.h"

namespace rodfsi {

/// The variables' share of a step's error. Like the bodies', it counts against the size of the recent change, so
/// neither a variable's unit nor its zero matters.
class VariableErrors {
 public:
  struct Estimate {
    std::array<double, highest_order + 1> of_order{};  ///< relative to that size, had the step been of each order
    double fastest_rate = 0;
  };

  /// The arguments must outlive it.
  VariableErrors(const std::vector<Variable>& variables, const TimeSettings& time);
  void serialize(Archive& archive);

  /// What an error of a variable that changes so much in this step counts against.
  [[nodiscard]] double scale(int variable, double move, double size) const;

  [[nodiscard]] Estimate estimate(const State& state, const Span& span, const InnerPath& path, double fastest_rate);
  /// The step that was last estimated has been taken.
  void accept() { records_ = tried_; }

  /// Whether going on at these rates for twice the time so far would change next to nothing.
  [[nodiscard]] bool are_steady(const Vector& rates, double t) const;

 private:
  struct Record {
    double scale = 0;
    double floor = 0;
    double travel = 0;
    double started_at = 0;
    int swings = 0;  ///< of its rate from step to step, while it has kept the steps short
  };
  friend struct Fields<Record>;

  const std::vector<Variable>* variables_;
  const TimeSettings* time_;
  std::vector<Record> records_;
  std::vector<Record> tried_;
};

}  // namespace rodfsi
