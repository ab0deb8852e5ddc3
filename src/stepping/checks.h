#pragma once

#include "coupling/component.h"
#include "stepping/settings.h"
#include "stepping/state.h"

namespace rodfsi {

/// The first to suspect when a step fails. There must be a body.
[[nodiscard]] const Body& fastest_body(const Bodies& bodies, const Vector& velocity);

/// Refuses a solved step that is unstable, folds a body or takes one through another.
class StepChecks final : public Component {
 public:
  /// The arguments must outlive it.
  StepChecks(const TimeSettings& time, const Structure& structure, const State& state)
      : time_(&time), structure_(&structure), state_(&state) {}

  void serialize(Archive& archive) override { archive.section("stability", growing_swings_); }
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void commit(const Observation& /*end*/) override { growing_swings_ = tried_swings_; }

 private:
  void require_stable(const Observation& end);
  void require_close(const Observation& end) const;

  const TimeSettings* time_;
  const Structure* structure_;
  const State* state_;
  int growing_swings_ = 0;  ///< steps in a row whose velocity swung back further than before
  int tried_swings_ = 0;
};

}  // namespace rodfsi
