#include "transport/species/picture.h"

namespace rodfsi {

FineField on_fine_mesh(const FlowField& coarse, const FineMesh& mesh) {
  FineField fine{{.nodes_per_cell = 6}};
  FlowField& field = fine.field;
  std::vector<int> last_copy(mesh.nodes, -1);
  std::vector<int> copy_before;
  std::array<std::vector<double>, 4> of_polymer;
  for (const Eigen::Vector4d& values : coarse.polymer) {
    for (int k = 0; k < 4; ++k) of_polymer[k].push_back(values[k]);
  }
  for (int cell = 0; cell < length_of(mesh.cells); ++cell) {
    const NodalVectors x = mesh.from_flow(cell, coarse.positions);
    const NodalVectors velocity = mesh.from_flow(cell, coarse.velocity);
    const Vec6 pressure = mesh.from_flow(cell, coarse.pressure);
    const Vec6 shear_rate = mesh.from_flow(cell, coarse.shear_rate).cwiseMax(0);
    const Vec6 viscosity = mesh.from_flow(cell, coarse.viscosity);
    Eigen::Matrix<double, 6, 4> polymer;
    for (int k = 0; k < 4 && !coarse.polymer.empty(); ++k) polymer.col(k) = mesh.from_flow(cell, of_polymer[k]);
    const double close = 1e-4 * (x.col(1) - x.col(0)).squaredNorm();
    Space::CellNodes& nodes = field.cells.emplace_back();
    for (int k = 0; k < 6; ++k) {
      const int node = mesh.cells[cell].nodes[k];
      for (nodes[k] = last_copy[node]; nodes[k] >= 0 && (field.positions[nodes[k]] - x.col(k)).squaredNorm() > close;)
        nodes[k] = copy_before[nodes[k]];
      if (nodes[k] >= 0) continue;
      nodes[k] = length_of(fine.nodes);
      copy_before.push_back(std::exchange(last_copy[node], nodes[k]));
      fine.nodes.push_back(node);
      field.positions.emplace_back(x.col(k));
      field.velocity.emplace_back(velocity.col(k));
      field.pressure.push_back(pressure[k]);
      field.shear_rate.push_back(shear_rate[k]);
      field.viscosity.push_back(viscosity[k]);
      if (!coarse.polymer.empty()) field.polymer.emplace_back(polymer.row(k));
    }
  }
  return fine;
}

}  // namespace rodfsi
