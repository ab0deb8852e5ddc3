#pragma once

#include "core/types.h"

namespace rodfsi {

/// A force, and a moment about some point.
struct Wrench {
  Vec2 force = Vec2::Zero();
  double moment = 0;

  /// Adds a force that acts at `arm` from that point, and a couple.
  void add(const Vec2& arm, const Vec2& more_force, double couple = 0) {
    force += more_force;
    moment += cross(arm, more_force) + couple;
  }
};

/// What a step has found for the bodies, over all coordinates.
struct BodyRates {
  Vector velocity;
  Vector unbalanced;  ///< the residual before the supports are imposed: their forces, and the solver's error
  Vector geometry;    ///< where those forces were taken
  Vector on_medium;   ///< the forces that the medium takes, without those of a resting pressure
  Vec2 buoyancy = Vec2::Zero();
};

}  // namespace rodfsi
