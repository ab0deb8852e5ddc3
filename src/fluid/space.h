#pragma once

#include <array>
#include <vector>

#include "core/sparse.h"
#include "fluid/batches.h"
#include "fluid/settings.h"
#include "mesh/mesh.h"

namespace rodfsi {

/// The velocity's shape functions at a point of the reference triangle. P1 uses the first three.
struct ReferencePoint {
  double weight = 0;
  Eigen::Matrix<double, 6, 1> value;
  Eigen::Matrix<double, 2, 6> gradient;
  Eigen::Vector3d linear;  ///< the shape functions of the corners alone
};

[[nodiscard]] ReferencePoint reference_point(Element element, const Vec2& place);

/// The finite element space on a mesh: deal.II numbers the degrees of freedom and gives the matrix pattern, the
/// shape functions and the quadrature. The flow is one vector of all nodal values, constrained ones included.
struct Space {
  /// Velocity nodes of a cell: three corners, then for P2 the middles of the edges that leave them.
  using CellNodes = std::array<int, 6>;

  Element element;
  int nodes_per_cell;
  std::vector<CellNodes> cells;  ///< in the order of the mesh's triangles
  Batches batches;
  std::vector<bool> is_curved;   ///< of each cell: whether an edge is on the boundary, for P2
  std::vector<int> edge_middle;  ///< the node in the middle of each boundary edge, for P2

  std::vector<int> velocity_dof;  ///< of each node, the mesh's vertices first; y follows x
  std::vector<int> pressure_dof;  ///< of each vertex
  int multiplier_dof = -1;        ///< in a closed domain, for the zero mean of the pressure
  int flux_dof = -1;              ///< the first of the multipliers that hold the flux along free periods at zero
  int dofs = 0;
  std::vector<int> originals;   ///< of each node: the first one that is the same but for a period
  std::vector<int> row_starts;  ///< of the matrix, in the next
  std::vector<int> columns;

  std::vector<ReferencePoint> plain_rule;  ///< exact for a straight cell with constant coefficients
  std::vector<ReferencePoint> fine_rule;
  std::vector<ReferencePoint> at_nodes;

  Space(const Mesh& mesh, Element kind, bool closed, int free_periods = 0);

  [[nodiscard]] bool is_quadratic() const { return element == Element::p2_p1; }
  [[nodiscard]] std::vector<Vec2> node_positions(const MeshShape& shape) const;
};

/// Of the straight triangle through the corners: column k is the gradient of corner k's linear function.
[[nodiscard]] inline Eigen::Matrix<double, 2, 3> corner_gradients(const Eigen::Matrix<double, 2, 6>& x) {
  Eigen::Matrix<double, 2, 3> gradients;
  for (int k = 0; k < 3; ++k) gradients.col(k) = perp(x.col((k + 2) % 3) - x.col((k + 1) % 3));
  return gradients / cross(x.col(1) - x.col(0), x.col(2) - x.col(0));
}

/// Of a point of a cell with these nodes.
[[nodiscard]] inline Vec2 position_in(const Space& space, const Space::CellNodes& nodes,
                                      const std::vector<Vec2>& positions, const ReferencePoint& point) {
  Vec2 position = Vec2::Zero();
  for (int k = 0; k < space.nodes_per_cell; ++k) position += point.value[k] * positions[nodes[k]];
  return position;
}

}  // namespace rodfsi
