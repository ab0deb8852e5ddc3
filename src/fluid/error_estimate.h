#pragma once

#include "fluid/space.h"
#include "mesh/adaptation/wanted_sizes.h"
#include "mesh/regions.h"

/// The second derivatives of a quadratic field jump between its cells by about their size times the third, which
/// sets the error.
namespace rodfsi {

/// From the places of a cell's six nodes, and the values there.
[[nodiscard]] Mat2 second_derivatives(const Eigen::Matrix<double, 2, 6>& x, const Eigen::Matrix<double, 6, 1>& values);

/// In the norm of the viscous dissipation, and not yet as shares of that.
struct VelocityErrors {
  std::vector<CellError> errors;
  double dissipation = 0;
};

[[nodiscard]] VelocityErrors velocity_errors(const FramedMesh& at,
                                             const std::vector<std::array<Neighbour, 3>>& neighbours,
                                             const Space& space, const FluidSettings& fluid, const Vector& flow,
                                             Instant t);

}  // namespace rodfsi
