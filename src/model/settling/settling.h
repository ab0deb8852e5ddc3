#pragma once

#include "model/settling/period_watch.h"
#include "model/settling/steady_watch.h"
#include "stepping/ending/ending.h"

namespace rodfsi {

/// A run that waits for a period also looks for a steady state, since a beat that sets its own period may die out.
class Settling final : public MotionWatch {
 public:
  /// The model must outlive it.
  Settling(const Model& model, const Vector& initial) : steady_(model, initial, settling_tolerance(model.time) / 2) {
    if (model.time.until == Until::periodic) periodic_.emplace(model, initial, settling_tolerance(model.time));
  }

  void serialize(Archive& archive) override {
    steady_.serialize(archive);
    if (periodic_) periodic_->serialize(archive);
  }
  [[nodiscard]] std::optional<double> settled_period(const State& state) override {
    return periodic_ ? periodic_->settled_period(state) : std::nullopt;
  }
  [[nodiscard]] bool is_steady(const State& state, double last_jump) override {
    return steady_.is_steady(state, last_jump);
  }

 private:
  SteadyWatch steady_;
  std::optional<PeriodWatch> periodic_;
};

}  // namespace rodfsi
