#include "fluid/error_estimate.h"

#include "fluid/cell.h"

namespace rodfsi {
namespace {

/// The slope of a parabola misses that of a cubic by a mean square of (h² u''')² / 720. Neighbours are closer than
/// their size, which doubles that.
constexpr double error_per_squared_jump = 1.0 / 360;

/// In a porous matrix an error e also dissipates e² / permeability, and that cubic's e² is h²/42 of its slope's.
double share_with_friction(const FluidSettings& fluid, const CellFrame& frame, Instant t) {
  constexpr double most = 300;
  if (!fluid.permeability || !frame.has_wall) return 1;
  const double permeability = (*fluid.permeability)(Arguments::at(centre_of(frame.corners), t));
  return std::min(1 + square(frame.extents.y()) / (42 * permeability), most);
}

}  // namespace

Mat2 second_derivatives(const Eigen::Matrix<double, 2, 6>& x, const Eigen::Matrix<double, 6, 1>& values) {
  const Eigen::Matrix<double, 2, 3> corners = corner_gradients(x);
  const Vec2 gradient = corners.rightCols<2>() * (values.segment<2>(1).array() - values[0]).matrix();
  Mat2 half = Mat2::Zero();
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    // A curved side bends even a linear field.
    const double bulge =
        values[3 + k] - (values[k] + values[next]) / 2 - gradient.dot(x.col(3 + k) - (x.col(k) + x.col(next)) / 2);
    half += 4 * bulge * corners.col(k) * corners.col(next).transpose();
  }
  return half + half.transpose();
}

VelocityErrors velocity_errors(const FramedMesh& at, const std::vector<std::array<Neighbour, 3>>& neighbours,
                               const Space& space, const FluidSettings& fluid, const Vector& flow, Instant t) {
  const int cells = length_of(space.cells);
  const std::vector<Vec2> positions = space.node_positions(at.shape);
  const ReferencePoint centre = reference_point(space.element, Vec2::Constant(1.0 / 3));
  VelocityErrors found{std::vector<CellError>(cells)};
  std::vector<std::array<Mat2, 2>> hessians(cells);
  std::vector<double> weights(cells);
  for (int index = 0; index < cells; ++index) {
    const Cell<6> cell(space, positions, index);
    const Cell<6>::Nodal velocities = cell.velocities(flow);
    for (const int axis : {0, 1}) hessians[index][axis] = second_derivatives(cell.offsets(), velocities.row(axis));
    const Cell<6>::Point point = cell.at(centre);
    const double rate = shear_rate(strain_rate<6>(velocities, point.gradient));
    weights[index] = at.frames[index].area * fluid.viscosity_at(rate, cell.position(point), t).value;
    found.dissipation += weights[index] * square(rate);
  }
  for (int cell = 0; cell < cells; ++cell) {
    const CellFrame& frame = at.frames[cell];
    CellError& error = found.errors[cell];
    for (const Neighbour& other : neighbours[cell]) {
      if (other.cell < 0) continue;
      const Vec2 extents = frame.extents_with(at.frames[other.cell]);
      // A soft cell's kink is no error of its stiff neighbour's.
      const double weight = error_per_squared_jump *
                            std::min(weights[cell], weights[other.cell] * frame.area / at.frames[other.cell].area);
      for (const int axis : {0, 1}) {
        const Mat2 slopes = frame.axes.transpose() * (hessians[cell][axis] - hessians[other.cell][axis]) * frame.axes *
                            extents.asDiagonal();
        const double across = frame.has_wall ? square(slopes(1, 1)) : 0;
        error.along += weight * (slopes.squaredNorm() - across);
        error.across += weight * across;
      }
    }
    error.across *= share_with_friction(fluid, frame, t);
  }
  return found;
}

}  // namespace rodfsi
