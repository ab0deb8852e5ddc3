#pragma once

#include "coupling/component.h"
#include "stepping/settings.h"

namespace rodfsi {

/// Keeps a balance that is unstable through the case's variables from counting as steady. It gives such a one a nudge,
/// and keeps the steps short until that has grown.
class VariableGrowth final : public Component {
 public:
  /// Of the variables' rates by their values, while the bodies follow over a step of some length.
  struct Slopes {
    Eigen::MatrixXd matrix;
    Vector changes;  ///< a small one of each variable
  };

  /// The settings must outlive it.
  explicit VariableGrowth(const TimeSettings& time) : time_(&time) {}

  void serialize(Archive& archive) override;

  [[nodiscard]] bool has_mode() const { return memory_.e_folds_left > 0; }
  [[nodiscard]] bool may_examine() const;
  void examine(const Slopes& slopes);

  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& end) override;
  [[nodiscard]] std::vector<Warning> warnings() const override { return warnings_; }

  /// A change of the variables that is due after the last step, or nothing.
  [[nodiscard]] Vector take_nudge() { return std::exchange(nudge_, {}); }

 private:
  struct Memory {
    double rate = 0;
    double size = 0;  ///< of the complex rate
    double e_folds_left = 0;
    int nudges = 0;

    static auto fields(auto& v) { return std::tie(v.rate, v.size, v.e_folds_left, v.nudges); }
  };

  const TimeSettings* time_;
  Memory memory_;
  Vector nudge_;
  std::vector<Warning> warnings_;
};

}  // namespace rodfsi
