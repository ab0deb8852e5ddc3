#pragma once

#include "case/parsed_case.h"
#include "model/model.h"

namespace rodfsi {

/// What a rod's forcing and surroundings ask of its discretization.
struct RodScales {
  double wavenumber = 0;  ///< the fastest broad change along s of its forcing and shape, relative to their range
  double forcing_wavenumber = 0;
  double frequency = 0;  ///< the fastest change in time, likewise
  double curvature = 0;  ///< the largest that it starts with or strives for
  double force = 0;      ///< the largest that loads and flow put on it
  double least_bending = infinity;
  double greatest_bending = 0;
  double greatest_axial = 0;
  double least_thickness = infinity;
  Features features;
  std::vector<double> thickness_steps;
};

/// Likewise for a rigid body.
struct RigidScales {
  double frequency = 0;
  double force = 0;
};

[[nodiscard]] std::vector<RigidScales> measure_rigid_scales(const ParsedCase& parsed);

/// One for each rod.
[[nodiscard]] std::vector<RodScales> measure_scales(const ParsedCase& parsed, const std::vector<RigidScales>& of_hosts);

/// Where to look at one of a rod's functions: at points scattered along it, and on its short features.
[[nodiscard]] std::vector<Arguments> places_of(const FunctionOfTime& found, double length, const Features& features);

/// Likewise for a rigid body's.
[[nodiscard]] std::vector<Arguments> places_around(const FunctionOfTime& found, const RigidSettings& body);

[[nodiscard]] std::vector<PathSignal> path_signals(const ParsedCase& parsed);

/// The least time after which all signals repeat in the second half of a run, or 0 if they do not within its length.
[[nodiscard]] double forcing_period(const std::vector<Signal>& signals, Instant end);

/// Whether any of them swings to and fro more than so many times up to the end.
[[nodiscard]] bool repeats_more_often(const std::vector<Signal>& signals, double end, double swings);

}  // namespace rodfsi
