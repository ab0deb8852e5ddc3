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
  [[nodiscard]] bool accept(State& state, const Rule& rule, const Span& span, const Stage& stage,
                            const Vector& velocity) const;

  /// After either of these the velocity is less smooth than a high order needs.
  static void note_new_mesh(State& state) { state.control.remesh_steps = solutions_kept; }
  static void note_contact(State& state) { state.control.contact_steps = solutions_kept; }

  /// Shortens the step after a failure. Returns false if it cannot get any shorter.
  [[nodiscard]] bool shorten(State& state, const Span& span) const;

  /// The end of the constant step that t lies in.
  [[nodiscard]] double next_on_grid(double t) const;

  [[nodiscard]] bool is_too_short(double dt, double t) const;
  [[nodiscard]] bool is_last_try(const Span& span) const { return is_too_short(span.dt() / 4, span.from); }

 private:
  [[nodiscard]] Span plan_constant(const State& state) const;
  [[nodiscard]] Span plan_adaptive(const State& state) const;
  [[nodiscard]] bool accept_first(State& state, const Span& span, double move) const;
  [[nodiscard]] bool accept_fixed_order(State& state, const Rule& rule, const Span& span, const Stage& stage,
                                        const Vector& velocity, double scale) const;
  [[nodiscard]] bool accept_any_order(State& state, const Rule& rule, const Span& span, const Vector& velocity,
                                      double scale) const;
  [[nodiscard]] double motion_scale(const StepMemory& memory, double move) const;
  [[nodiscard]] double coming_motion(const StepMemory& memory, const Span& span, double move) const;

  struct Excess {
    double strict;
    double tolerated;  ///< with the allowance for a new mesh
  };
  [[nodiscard]] Excess excess(const State& state, const Span& span, const Vector& velocity, int order,
                              double scale) const;
  [[nodiscard]] double on_ladder(double dt) const;

  const TimeSettings* time_;
  const std::vector<Rod>* rods_;
  std::optional<Lookahead> lookahead_;
  double rounding_ = 0;       ///< of the coordinates, in rod lengths
  double facets_ = infinity;  ///< the error allowed for them, likewise
};

}  // namespace rodfsi
