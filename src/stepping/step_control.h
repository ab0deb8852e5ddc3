#pragma once

#include <optional>

#include "stepping/lookahead.h"
#include "stepping/scheme.h"

namespace rodfsi {

/// Chooses the time steps, constant or adaptive. What it remembers lives in the State.
class StepControl {
 public:
  /// Both must outlive it.
  StepControl(const Model& model, const std::vector<Rod>& rods);

  /// The next step. It lands on the end time, on the grid of constant steps, and on a jump in the forcing.
  [[nodiscard]] Span plan(const State& state) const;

  /// Whether a solved step is accurate enough. Sets the length of the next try either way.
  [[nodiscard]] bool accept(State& state, Scheme scheme, const Span& span, const Stage& stage,
                            const Vector& velocity) const;

  /// Shortens the step after a failure. Returns false if it cannot get any shorter.
  [[nodiscard]] bool shorten(State& state, const Span& span) const;

  [[nodiscard]] bool is_too_short(double dt, double t) const;

 private:
  [[nodiscard]] Span plan_constant(const State& state) const;
  [[nodiscard]] Span plan_adaptive(const State& state) const;
  [[nodiscard]] double on_ladder(double dt) const;

  const TimeSettings* time_;
  const std::vector<Rod>* rods_;
  std::optional<Lookahead> lookahead_;
};

}  // namespace rodfsi
