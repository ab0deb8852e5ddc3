#pragma once

#include "stepping/model.h"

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
};

/// One for each rod. It also notes each rod's features in the model.
[[nodiscard]] std::vector<RodScales> measure_scales(Model& model);

}  // namespace rodfsi
