#pragma once

#include "mesh/adaptation/wanted_sizes.h"
#include "transport/species/placement.h"

/// Estimates of the largest error in each cell of a fine mesh.
namespace rodfsi {

/// From the jumps of the second derivatives, which tell the third. The rows hold the parts along and across a wall.
[[nodiscard]] Eigen::Matrix2Xd field_errors(const Placement& at, const std::vector<CellFrame>& frames,
                                            const Vector& values);

/// Raises the errors to how far the values miss those that the boundary holds. A layer that is much thinner than
/// its cell shows only so.
void add_boundary_misses(const SpeciesSettings& species, const Placement& at, const Vector& values, Instant t,
                         Eigen::Matrix2Xd& errors);

/// How far a formula lies from its nodal values, at parts² points a cell.
struct Misfit {
  Vector errors;
  Range range;          ///< of all its samples
  double usual = 0;     ///< in cells
  double integral = 0;  ///< of its size, on sides
};
[[nodiscard]] Misfit misfit_in_cells(const Function& function, const Placement& at, Instant t, int parts);
[[nodiscard]] Misfit misfit_on_sides(const SurfaceCondition& condition, const Placement& at, Instant t);

}  // namespace rodfsi
