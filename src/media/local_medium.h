#pragma once

#include "media/planar_medium.h"

/// Media that solve no flow.
namespace rodfsi {

/// int beta u.w over the wet outline.
[[nodiscard]] MediumChoice friction(double beta);

struct DragCoefficients {
  double tangential = 0;
  double normal = 0;
  std::optional<double> rotational;  ///< in space; by default the normal one times the square of the thickness
};

/// Resistive force theory: int (xi_t t t + xi_n n n) velocity ds on the centreline.
[[nodiscard]] MediumChoice drag(const DragCoefficients& coefficients);

/// In spatial_drag.cpp.
[[nodiscard]] std::unique_ptr<SpatialMedium> make_spatial_drag(const SpatialContext& context,
                                                               const DragCoefficients& coefficients);

}  // namespace rodfsi
