#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coupling/medium.h"

namespace rodfsi {

/// What the step control remembers.
struct StepMemory {
  double next_step = 0;     ///< 0 before the first step and after a jump in the forcing
  double motion_scale = 0;  ///< the distance that errors are measured against, in rod lengths
  double extent = 0;        ///< the farthest that a rod has been from its start, likewise
  double started_at = 0;    ///< the last jump in the forcing
  int order = 1;            ///< of the next step of bdf
  int remesh_steps = 0;     ///< steps to come whose history holds a new mesh
  int contact_steps = 0;    ///< likewise, a contact
};

/// All that the next step depends on, apart from the mesh. Stokes flow has no memory: old flows are only guesses.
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

  StepMemory control;
  int growing_swings = 0;            ///< explicit steps in a row whose velocity swung back further than before
  std::vector<std::string> told_of;  ///< the kinds of notice that have been given, each once in a run
};

/// The rates of one step.
struct Rates {
  double dt = 0;
  int iterations = 0;
  double stabilization_power = 0;
  double input_power = 0;
  MediumReport medium;
};

struct RodPlace {
  Vec2 start;
  Vec2 end;
  Vec2 center;
};

/// One row of the history: the state at its time, and the rates of the step that led there.
struct Record {
  double t = 0;
  double energy = 0;
  std::optional<int> triangles;
  std::optional<double> min_gap;
  std::vector<RodPlace> rods;
  std::optional<Rates> rates;
};

}  // namespace rodfsi
