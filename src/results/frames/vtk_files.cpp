#include "results/frames/vtk_files.h"

#include <cstdlib>
#include "input/text.h"
#include "results/frames/vtk_grid.h"

namespace rodfsi {

std::string to_vtu(const FlowField& field, double t) {
  VtkGrid grid(length_of(field.positions), [&](int k) { return field.positions[k]; });
  grid.set_cells(field.cells, field.nodes_per_cell);
  grid.add_vectors("velocity", [&](int k) { return field.velocity[k]; });
  grid.add_scalars("pressure", [&](int k) { return field.pressure[k]; });
  grid.add_scalars("viscosity", [&](int k) { return field.viscosity[k]; });
  grid.add_scalars("shear_rate", [&](int k) { return field.shear_rate[k]; });
  if (!field.polymer.empty()) {
    grid.add_tensors("polymer_stress", [&](int k) { return field.polymer[k]; });
    grid.add_scalars("polymer_stretch", [&](int k) { return field.polymer[k][3]; });
  }
  // VTK writes a name as it is.
  for (const FlowField::Species& species : field.species)
    grid.add_scalars(xml_escaped(species.name).c_str(), [&](int k) { return species.values[k]; });
  return grid.to_vtu(t);
}

std::string to_vtu(const BodyPicture& rods, double t) {
  const std::vector<BodyPicture::Point>& points = rods.points;
  VtkGrid grid(length_of(points), [&](int k) { return points[k].position; });
  grid.set_cells(rods.triangles, 3);
  grid.add_scalars(rods.is_rigid ? "body" : "rod", [&](int k) { return points[k].body; });
  grid.add_scalars(rods.is_rigid ? "theta" : "s", [&](int k) { return points[k].s; });
  if (rods.is_rigid) return grid.to_vtu(t);
  grid.add_scalars("curvature", [&](int k) { return points[k].section.curvature; });
  grid.add_scalars("axial_force", [&](int k) { return points[k].section.axial_force; });
  grid.add_scalars("bending_moment", [&](int k) { return points[k].section.bending_moment; });
  for (int variable = 0; variable < length_of(rods.variables); ++variable)
    grid.add_scalars(rods.variables[variable].c_str(), [&](int k) { return points[k].section.variables[variable]; });
  return grid.to_vtu(t);
}

std::string to_vtu(const std::vector<PointSet>& point_sets, const Lattice& lattice, double t) {
  std::vector<std::pair<int, int>> tracers;  // the set, and the place in it
  std::vector<std::array<int, 1>> cells;
  for (int set = 0; set < length_of(point_sets); ++set) {
    for (int k = 0; k < length_of(point_sets[set].positions); ++k) {
      cells.push_back({length_of(tracers)});
      tracers.emplace_back(set, k);
    }
  }
  const auto points = [&](int k) -> const PointSet& { return point_sets[tracers[k].first]; };
  VtkGrid grid(length_of(tracers), [&](int k) {
    const int own = tracers[k].second;
    return with_z(lattice.wrapped(points(k).positions[own]), points(k).z.empty() ? 0 : points(k).z[own]);
  });
  grid.set_cells(cells, 1);
  grid.add_integers("set", [&](int k) { return tracers[k].first; });
  grid.add_integers("index", [&](int k) { return points(k).indices[tracers[k].second]; });
  grid.add_integers("gone", [&](int k) { return points(k).is_gone[tracers[k].second] ? 1 : 0; });
  return grid.to_vtu(t);
}

std::string to_vtu(const MeanFlow& mean) {
  const PixelGrid& pixels = mean.grid();
  const Eigen::Matrix3Xd values = mean.values();
  std::vector<int> wet;
  std::vector<int> point_of(pixels.pixels(), -1);
  for (int k = 0; k < pixels.pixels(); ++k) {
    if (values(2, k) == 0) continue;
    point_of[k] = length_of(wet);
    wet.push_back(k);
  }
  std::vector<Triangle> cells;
  for (int k = 0; k + pixels.columns < pixels.pixels(); ++k) {
    if ((k + 1) % pixels.columns == 0) continue;
    const int above = k + pixels.columns;
    for (const Triangle& cell : {Triangle{point_of[k], point_of[k + 1], point_of[above + 1]},
                                 {point_of[k], point_of[above + 1], point_of[above]}}) {
      if (std::min({cell[0], cell[1], cell[2]}) >= 0) cells.push_back(cell);
    }
  }
  VtkGrid grid(length_of(wet), [&](int k) { return pixels.center(wet[k]); });
  grid.set_cells(cells, 3);
  grid.add_vectors("velocity", [&](int k) { return Vec2(values.col(wet[k]).head<2>()); });
  grid.add_scalars("fluid_share", [&](int k) { return values(2, wet[k]); });
  return grid.to_vtu(mean.covered().y());
}

}  // namespace rodfsi
