#include "fluid/cell_flux.h"

#include <map>

#include "core/gauss.h"
#include "fluid/cell.h"

namespace rodfsi {
namespace {

/// Within a body, int u.grad(xi) = the integral of xi u.n over its outline.
void add_bodies(const Mesh& mesh, const Space& space, const std::vector<Vec2>& positions, std::vector<Vector>& fluxes) {
  std::map<int, std::pair<Vec2, int>> sums;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    auto& [sum, count] = sums.try_emplace(mesh.edges[k].body, Vec2::Zero(), 0).first->second;
    sum += positions[k] - mesh.shift(k);
    ++count;
  }
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.body < 0) continue;
    const Vec2 center = sums.at(edge.body).first / sums.at(edge.body).second + mesh.shift(k);
    const std::array<int, 3> nodes{k, space.is_quadratic() ? space.edge_middle[k] : k, edge.next};
    for (int g = 0; g < 3; ++g) {
      const auto [shapes, slopes] = edge_shapes(gauss_positions[g], space.is_quadratic());
      Vec2 arm = Vec2::Zero();
      Vec2 along = Vec2::Zero();
      for (int j = 0; j < 3; ++j) {
        arm += shapes[j] * (positions[nodes[j]] - center);
        along += slopes[j] * (positions[nodes[j]] - center);
      }
      for (int period = 0; period < length_of(fluxes); ++period) {
        for (int j = 0; j < 3; ++j)
          fluxes[period].segment<2>(space.velocity_dof[nodes[j]]) +=
              gauss_weights[g] * shapes[j] * mesh.lattice.gradient(period).dot(arm) * perp(along);
      }
    }
  }
}

}  // namespace

std::vector<Vector> cell_fluxes(const Mesh& mesh, const Space& space, const std::vector<Vec2>& positions) {
  if (mesh.lattice.empty()) return {};
  std::vector<double> areas(positions.size(), 0.0);
  with_cell_size(space, [&](auto nodes) {
    for (int index = 0; index < length_of(space.cells); ++index) {
      const Cell<decltype(nodes)::value> cell(space, positions, index);
      for (const ReferencePoint& reference : cell.is_curved() ? space.fine_rule : space.plain_rule) {
        const double weight = cell.at(reference).weight;
        for (int k = 0; k < nodes; ++k) areas[space.cells[index][k]] += weight * reference.value[k];
      }
    }
  });
  std::vector<Vector> fluxes(mesh.lattice.count(), Vector::Zero(space.dofs));
  for (int period = 0; period < length_of(fluxes); ++period) {
    for (int node = 0; node < length_of(areas); ++node)
      fluxes[period].segment<2>(space.velocity_dof[node]) = areas[node] * mesh.lattice.gradient(period);
  }
  add_bodies(mesh, space, positions, fluxes);
  return fluxes;
}

}  // namespace rodfsi
