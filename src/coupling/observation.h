#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/time/step.h"

namespace rodfsi {

/// A run tells of each kind only once.
struct Warning {
  std::string kind;
  std::string text;
  bool tells_time = false;  ///< else the time is put before it
};

/// The terms of a step's energy balance.
struct Powers {
  double dissipation = 0;
  double mean_dissipation = 0;  ///< over the step
  double pressure = 0;
  double stabilization = 0;
  double input = 0;
  std::vector<double> of_bodies;  ///< each one's share of the input
};

/// What the solve of a step has found. Forces are on the coordinates.
struct Rates {
  Vector velocity;
  Vector flow;
  Vector inner;      ///< the rates of the inner values
  Vector geometry;   ///< where the forces were taken
  Vector predicted;  ///< where the medium saw the bodies
  Vector loads;
  Vector on_medium;   ///< the forces that the medium takes
  Vector resistance;  ///< those, and what the interactions take
  Vector unbalanced;  ///< the residual before the supports are imposed: their forces, and the solver's error
  Powers powers;
  double stiffness_power = 0;  ///< see Solution
  double fastest_rate = 0;     ///< of the variables
  int iterations = 0;
};

/// The end of a step that has been solved, whether or not it will stand. At the start of a run it has no rates.
struct Observation {
  Step step;
  Vector q;
  Vector inner;
  double energy = 0;
  std::optional<Rates> rates;

  /// Of any but the start.
  [[nodiscard]] const Rates& solved() const { return existing(rates); }
};

}  // namespace rodfsi
