#include "fluid/force_loads.h"

#include "core/quadrature.h"
#include "fluid/cell.h"

namespace rodfsi {
namespace {

constexpr double work_tolerance = 1e-9;
constexpr double flat_aspect = 6;

using Corners = Eigen::Matrix<double, 2, 3>;

/// A force on one cell, from its work along lines between the nodes.
struct EdgeField {
  Corners gradients;            ///< of the barycentric coordinates
  Eigen::Vector3d along_sides;  ///< from each corner to the next
  Eigen::Vector3d bubbles;      ///< that make the curl linear, by the opposite corner

  [[nodiscard]] Vec2 whitney(const Eigen::Vector3d& l, int side) const {
    const int next = (side + 1) % 3;
    return l[side] * gradients.col(next) - l[next] * gradients.col(side);
  }
  [[nodiscard]] Vec2 operator()(const Eigen::Vector3d& l) const {
    Vec2 sum = Vec2::Zero();
    for (int side = 0; side < 3; ++side) {
      const int opposite = (side + 2) % 3;
      sum += (along_sides[side] + bubbles[opposite] * l[opposite]) * whitney(l, side);
    }
    return sum;
  }
};

/// The direction of a flat cell's wall, and else zero.
Vec2 flat_direction(const Mesh& mesh, const Space& space, const std::vector<Vec2>& positions, int index) {
  if (!mesh.is_slice(index)) return Vec2::Zero();
  const Vec2 wall = positions[mesh.edges[mesh.slices[index]].next] - positions[mesh.slices[index]];
  const auto side = [&](int k) -> Vec2 { return positions[space.cells[index][k]] - positions[space.cells[index][0]]; };
  const double length = std::max({side(1).norm(), side(2).norm(), (side(2) - side(1)).norm()});
  return square(length) > flat_aspect * cross(side(1), side(2)) ? wall.normalized() : Vec2::Zero();
}

/// The force along a flat cell is taken as it is. It changes so fast across the cell that its edges' bubbles are huge.
void add_cell(const Space& space, const std::vector<Vec2>& positions, int index, const Vec2& flat,
              const VectorFunction& force, Instant t, Vector& loads) {
  const auto node = [&](int k) { return positions[space.cells[index][k]]; };
  const auto work = [&](int from, int to) {
    const Vec2 way = node(to) - node(from);
    return (way - way.dot(flat) * flat)
        .dot(
            adaptive_integral([&](double u) { return force(Arguments::at(node(from) + u * way, t)); }, work_tolerance));
  };
  Eigen::Matrix<double, 2, 6> nodes;
  for (int k = 0; k < 6; ++k) nodes.col(k) = node(k);
  EdgeField field{corner_gradients(nodes)};
  Eigen::Vector3d to_middle;
  Eigen::Vector3d from_middle;
  for (int k = 0; k < 3; ++k) {
    to_middle[k] = work(k, 3 + k);
    from_middle[k] = work(3 + k, (k + 1) % 3);
  }
  field.along_sides = to_middle + from_middle;
  // A curved side encloses more than its chord does, at about the same curl.
  const double area = cross(node(1) - node(0), node(2) - node(0)) / 2;
  Eigen::Vector3d beyond;
  for (int k = 0; k < 3; ++k) beyond[k] = cross(node(3 + k) - node(k), node((k + 1) % 3) - node(k)) / 2;
  const double curl = field.along_sides.sum() / (area + beyond.sum());
  field.along_sides -= curl * beyond;
  for (int k = 0; k < 3; ++k) {
    const int before = (k + 2) % 3;
    const double corner_area = cross(node(3 + k) - node(k), node(3 + before) - node(k)) / 2;
    field.bubbles[k] = 16.0 / 3 * (to_middle[k] + work(3 + k, 3 + before) + from_middle[before] - curl * corner_area);
  }
  field.bubbles.array() -= field.bubbles.mean();

  const Cell<6> cell(space, positions, index);
  for (const ReferencePoint& reference : space.fine_rule) {
    const auto point = cell.at(reference);
    Vec2 here = point.weight * field(point.pressure);
    if (!flat.isZero(0)) here += point.weight * force(Arguments::at(cell.position(point), t)).dot(flat) * flat;
    for (int k = 0; k < 6; ++k) loads.segment<2>(cell.velocity_dof(k)) += reference.value[k] * here;
  }
  // What the potential of the rest is at the middle of each side pushes on that. Neighbours cancel.
  for (int k = 0; k < 3; ++k) {
    const Vec2 way = node(3 + k) - node(k);
    const Eigen::Vector3d halfway = Eigen::Vector3d::Unit(k) + field.gradients.transpose() * way / 2;
    const double potential = to_middle[k] - field(halfway).dot(way);
    loads.segment<2>(cell.velocity_dof(3 + k)) -= 2.0 / 3 * potential * perp(node((k + 1) % 3) - node(k));
  }
}

}  // namespace

Vector pressure_robust_loads(const Mesh& mesh, const Space& space, const std::vector<Vec2>& positions,
                             const VectorFunction& force, Instant t) {
  Vector loads = Vector::Zero(space.dofs);
  space.batches.for_each([&](const Batch& batch) {
    for (int cell = batch.first; cell < batch.end; ++cell)
      add_cell(space, positions, cell, flat_direction(mesh, space, positions, cell), force, t, loads);
  });
  return loads;
}

}  // namespace rodfsi
