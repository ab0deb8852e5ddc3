#pragma once

#include <optional>
#include <vector>

#include "coupling/media/medium.h"

namespace rodfsi {

/// Where the bodies are and have just been. Old flows are only guesses: what a fluid remembers is a passenger.
struct State {
  int steps = 0;
  int remeshes = 0;
  double t = 0;
  double forcing_time = 0;  ///< t, or just after it if the forcing jumps there
  double elastic_energy = 0;
  double last_step = 0;
  Vector q;

  /// The last few solutions since the forcing last jumped, newest first. A new mesh keeps only one flow.
  std::vector<double> times;
  std::vector<Vector> moves;  ///< of the coordinates, in the step that ended at each time
  std::vector<Vector> velocities;
  std::vector<Vector> flows;

  /// Likewise; see body/inner.h.
  Vector inner;
  std::vector<Vector> inner_moves;
  std::vector<Vector> inner_rates;

  void serialize(Archive& archive) {
    archive.section("state", steps, remeshes, t, forcing_time, elastic_energy, last_step, q, times, moves, velocities,
                    flows);
    if (archive.is_loading() ? !archive.lacks("inner") : inner.size() > 0)
      archive.section("inner", inner, inner_moves, inner_rates);
  }
};

template <class Value>
void remember(std::vector<Value>& newest_first, Value value, int most) {
  if (length_of(newest_first) == most) newest_first.pop_back();
  newest_first.insert(newest_first.begin(), std::move(value));
}

/// The rates of one step.
struct Rates {
  double dt = 0;
  int iterations = 0;
  double stabilization_power = 0;
  double input_power = 0;
  MediumReport medium;
  std::vector<double> body_powers;
};

/// What has been measured of the state, and the rates of the step that led there.
struct Observation {
  double energy = 0;
  std::optional<int> triangles;
  std::optional<double> min_gap;
  std::optional<Rates> rates;
  std::optional<BodyRates> bodies;
  std::vector<Wrench> on_obstacles;  ///< from the bodies, by boundary
};

}  // namespace rodfsi
