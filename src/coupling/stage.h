#pragma once

#include "core/time/step.h"

namespace rodfsi {

/// How a step takes the bodies' forces.
enum class ForceTime {
  at_start,
  stabilized,  ///< at the start, plus the material stiffness times the step's displacement
  at_end
};

/// The implicit equation that a time scheme makes of a step. The bodies end the step at base + gamma * velocity.
struct Stage {
  ForceTime forces = ForceTime::at_start;
  Vector start;
  Vector base;
  double gamma = 0;
  Vector geometry;  ///< where the medium sees the bodies
  Step step;
  double most_turn = infinity;  ///< from `geometry`; an iterate beyond it means that the step is too long
  double inner_viscosity = 0;   ///< of the bodies, with forces at the start
  bool turns_heads = false;     ///< the moment on a head follows it from `geometry` to the end of the step
  double mending = 0;           ///< the share that it takes back of what errors have done to a kept length or area

  double solver_share = 1;    ///< of the solver's tolerance
  bool holds_forces = false;  ///< formulas read a body's forces as `inner_guess` has them
  bool must_iterate = false;  ///< a mode grows that may be far smaller than that tolerance

  /// Likewise the inner values, with a guess at their end. Empty stands for those at t = 0.
  Vector inner_start;
  Vector inner_base;
  Vector inner_guess;

  [[nodiscard]] Vector end(const Vector& velocity) const { return base + gamma * velocity; }

  /// The time of the forces and of the boundary data.
  [[nodiscard]] Instant time() const { return forces == ForceTime::at_end ? step.end() : step.start(); }
};

}  // namespace rodfsi
