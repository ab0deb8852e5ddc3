#pragma once

#include "body/round_shape.h"
#include "media/planar_medium.h"

namespace rodfsi {

struct SlenderSettings {
  double viscosity = 0;
  std::vector<RoundShape> shapes;  ///< of each body
};

/// Round bodies in a fluid of three dimensions, in open space or above a wall. Those of a planar case stay in its
/// plane.
[[nodiscard]] MediumChoice slender_body(SlenderSettings settings);

}  // namespace rodfsi
