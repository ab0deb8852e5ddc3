#pragma once

#include "media/planar_medium.h"

namespace rodfsi {

/// The lines of a grid along one axis, from `whole.low` to `whole.high`: evenly spaced over the core, and ever wider
/// beyond.
[[nodiscard]] std::vector<double> grid_lines(const Range& whole, const Range& core, double spacing);

/// A planar case's flow without a mesh, on a grid that is fine around the bodies at q. It lacks the background's
/// pressure.
[[nodiscard]] FlowField field_on_grid(const PointFlow& flow, const Background& background, const Scene& scene,
                                      const Vector& q, double viscosity);

}  // namespace rodfsi
