#include "transport/species/cell_errors.h"

#include "fluid/error_estimate.h"

namespace rodfsi {
namespace {

/// A parabola misses a cubic by h³ c''' / (72 sqrt 3), and h c''' is the jump.
constexpr double error_per_jump = 0.008;
constexpr int samples_of_side = 7;

}  // namespace

Eigen::Matrix2Xd field_errors(const Placement& at, const std::vector<CellFrame>& frames, const Vector& values) {
  const FineMesh& mesh = *at.mesh;
  std::vector<Mat2> hessians(mesh.cells.size());
  for (int cell = 0; cell < length_of(hessians); ++cell)
    hessians[cell] = second_derivatives(at.cells[cell], mesh.on_cell(cell, values));
  Eigen::Matrix2Xd errors = Eigen::Matrix2Xd::Zero(2, length_of(hessians));
  for (int cell = 0; cell < length_of(hessians); ++cell) {
    const CellFrame& frame = frames[cell];
    for (const int other : mesh.cells[cell].beside) {
      if (other < 0) continue;
      const Mat2 sides = frame.axes * frame.extents_with(frames[other]).asDiagonal();
      // Neighbours' centres are about half as far apart as those of intervals of the same size.
      Mat2 jump = 2 * error_per_jump * sides.transpose() * (hessians[cell] - hessians[other]) * sides;
      const double across = frame.has_wall ? std::abs(std::exchange(jump(1, 1), 0)) : 0;
      errors.col(cell) = errors.col(cell).cwiseMax(Vec2(jump.norm(), across));
    }
  }
  return errors;
}

void add_boundary_misses(const SpeciesSettings& species, const Placement& at, const Vector& values, Instant t,
                         Eigen::Matrix2Xd& errors) {
  for (const FineMesh::Side& side : at.mesh->sides) {
    const int which = species.condition_on(side.edge.body, side.edge.boundary);
    if (which < 0 || species.conditions[which].kind != SurfaceCondition::Kind::value) continue;
    for (const double share : {0.2, 0.8}) {
      const Vec6 shapes = Placement::along(side, share).value;
      const double held = species.conditions[which].amount(Arguments::at(at.cells[side.cell] * shapes, t));
      errors(1, side.cell) =
          std::max(errors(1, side.cell), std::abs(at.mesh->read({side.cell, shapes}, values) - held));
    }
  }
}

Misfit misfit_in_cells(const Function& function, const Placement& at, Instant t, int parts) {
  const Vector nodal = at.at_nodes(function, t);
  Misfit misfit{Vector::Zero(length_of(at.cells)), at.range(nodal)};
  const double usual = misfit.usual = at.usual(nodal);
  const std::vector<ReferencePoint> points = centres_of_parts(parts);
  for (int cell = 0; cell < length_of(at.cells) && !function.is_constant(); ++cell) {
    const Vec6 own = at.mesh->on_cell(cell, nodal);
    const double attention = at.attention_of(cell);
    for (const ReferencePoint& point : points) {
      const double value = function(Arguments::at(at.cells[cell] * point.value, t));
      misfit.errors[cell] = std::max(misfit.errors[cell], std::abs(value - own.dot(point.value)));
      misfit.range.include(usual + attention * (value - usual));
    }
  }
  return misfit;
}

Misfit misfit_on_sides(const SurfaceCondition& condition, const Placement& at, Instant t) {
  Misfit misfit{Vector::Zero(length_of(at.cells))};
  for (const FineMesh::Side& side : at.mesh->sides) {
    if (!condition.covers(side.edge.body, side.edge.boundary)) continue;
    // Just inside the side, because a formula need not hold at a corner.
    Eigen::Matrix<double, samples_of_side, 1> values;
    for (int k = 0; k < samples_of_side; ++k) {
      values[k] = condition.amount(
          Arguments::at(at.cells[side.cell] * Placement::along(side, (k + 0.01) / (samples_of_side - 0.98)).value, t));
      misfit.range.include(at.attention_of(side.cell) * values[k]);
    }
    misfit.integral += at.size(side.cell) * values.cwiseAbs().mean();
    const Eigen::Vector3d nodal(values[0], values[samples_of_side / 2], values[samples_of_side - 1]);
    for (int k = 0; k < samples_of_side; ++k)
      misfit.errors[side.cell] = std::max(
          misfit.errors[side.cell], std::abs(values[k] - nodal.dot(edge_shapes(k / (samples_of_side - 1.0), true)[0])));
  }
  return misfit;
}

}  // namespace rodfsi
