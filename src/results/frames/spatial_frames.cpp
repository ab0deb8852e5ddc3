#include "results/frames/spatial_frames.h"
#include "core/threads.h"
#include "media/flow_grid.h"
#include "results/frames/vtk_grid.h"

namespace rodfsi {

std::string spatial_rods_vtu(const Model& model, const ShownBodies& state) {
  struct Point {
    int rod;
    double s;
    CrossSection at;
    SectionState section;
  };
  const std::vector<std::string> names = variable_names(model.bodies);
  std::vector<Point> points;
  std::vector<std::array<int, 2>> lines;
  for (int index = 0; index < length_of(model.bodies) && !model.bodies[index]->is_rigid(); ++index) {
    const NodalBody& rod = *model.bodies[index];
    const int parts = std::max(2, round_up(64.0 / rod.elements()));
    std::vector<double> arcs{0};
    for (int k = 0; k < parts * rod.elements(); ++k)
      arcs.push_back(std::lerp(rod.nodes()[k / parts], rod.nodes()[k / parts + 1], (k % parts + 1.0) / parts));
    const std::vector<int> places = places_of_variables(rod, names);
    for (int k = 0; SectionState & section : state.sections(rod, arcs)) {
      const std::vector<double> own = std::exchange(section.variables, {});
      for (const int place : places) section.variables.push_back(place < 0 ? 0 : own[place]);
      if (k > 0) lines.push_back({length_of(points) - 1, length_of(points)});
      points.push_back({index, arcs[k], rod.cross_section(arcs[k], state.q), std::move(section)});
      ++k;
    }
  }
  VtkGrid grid(length_of(points), [&](int k) { return points[k].at.position; });
  grid.set_cells(lines, 2);
  grid.add_scalars("rod", [&](int k) { return points[k].rod; });
  grid.add_scalars("s", [&](int k) { return points[k].s; });
  grid.add_scalars("radius", [&](int k) { return model.bodies[points[k].rod]->half_width(points[k].s); });
  for (const auto& [name, axis] : {std::pair("normal", 1), {"tangent", 0}, {"binormal", 2}})
    grid.add_vectors(name, [&, column = axis](int k) { return Vec3(points[k].at.axes.col(column)); });
  for (const auto& [name, part] : {std::pair("curvature", &SectionState::curvature),
                                   {"lateral_curvature", &SectionState::lateral_curvature},
                                   {"twist", &SectionState::twist},
                                   {"axial_force", &SectionState::axial_force},
                                   {"bending_moment", &SectionState::bending_moment},
                                   {"lateral_moment", &SectionState::lateral_moment},
                                   {"twisting_moment", &SectionState::twisting_moment}})
    grid.add_scalars(name, [&, member = part](int k) { return points[k].section.*member; });
  for (int variable = 0; variable < length_of(names); ++variable)
    grid.add_scalars(names[variable].c_str(), [&](int k) { return points[k].section.variables[variable]; });
  return grid.to_vtu(state.t);
}

std::string spatial_solids_vtu(const Model& model, const ShownBodies& state) {
  constexpr int around = 24;
  constexpr int rings = around / 2 + 1;
  std::vector<Vec3> points;
  std::vector<int> owners;
  std::vector<std::array<int, 3>> triangles;
  for (int number = 0; const auto& body : model.space.bodies) {
    for (const RoundShape::Ellipsoid& solid : body->shape().solids) {
      const CrossSection at = body->cross_section(solid.s, state.q);
      for (int k = 0; k < rings * around; ++k) {
        const int ring = k / around;
        const Vec2 polar = direction(pi * ring / (rings - 1));
        const Vec2 across = polar.y() * direction(2 * pi * k / around);
        const int own = length_of(points);
        const int next = own + ((k + 1) % around == 0 ? 1 - around : 1);
        if (ring > 1) triangles.push_back({own - around, own, next - around});
        if (ring > 0 && ring + 1 < rings) triangles.push_back({next - around, own, next});
        points.emplace_back(at.position +
                            at.axes * (Vec3(polar.x(), across.x(), across.y()).cwiseProduct(solid.semi_axes) +
                                       solid.along * Vec3::UnitX()));
        owners.push_back(body->is_rigid() ? number : -1);
      }
    }
    if (body->is_rigid()) ++number;
  }
  VtkGrid grid(length_of(points), [&](int k) { return points[k]; });
  grid.set_cells(triangles, 3);
  grid.add_scalars("body", [&](int k) { return owners[k]; });
  grid.add_scalars("theta", [&](int k) { return pi * (k / around % rings) / (rings - 1); });
  grid.add_scalars("phi", [&](int k) { return 2 * pi * (k % around) / around; });
  return grid.to_vtu(state.t);
}

std::string spatial_flow_vtu(const Model& model, const ShownBodies& state, const WholeFlow& flow) {
  constexpr double cells_in_core = 1500;
  constexpr double most_cells_along = 60;
  Eigen::AlignedBox3d core;
  double size = 0;
  for (const auto& body : model.bodies) {
    size = std::max(size, body->length());
    const Vec3 room = Vec3::Constant(body->length() * (body->is_rigid() ? 0.75 : 0.12));
    for (const double s : body->nodes()) {
      const Vec3 place = body->cross_section(s, state.q).position;
      core.extend(place - room).extend(place + room);
    }
  }
  const double spacing = std::max(std::cbrt(core.volume() / cells_in_core), core.sizes().maxCoeff() / most_cells_along);
  std::array<std::vector<double>, 3> lines;
  for (int axis = 0; axis < 3; ++axis) {
    Range whole{core.min()[axis] - size / 2, core.max()[axis] + size / 2};
    if (axis == 1 && model.has_wall()) whole.low = std::max(whole.low, 0.0);
    lines[axis] = grid_lines(whole, {core.min()[axis], core.max()[axis]}, spacing);
  }
  const int row = length_of(lines[0]);
  const int layer = row * length_of(lines[1]);
  const auto point = [&](int k) { return Vec3(lines[0][k % row], lines[1][k % layer / row], lines[2][k / layer]); };
  std::vector<SpatialFlow::Reading> readings(layer * lines[2].size());
  for_each_index(length_of(readings), 256, [&](int k) { readings[k] = flow.at(point(k)); });
  std::vector<std::array<int, 8>> cells;
  for (int k = 0; k + layer < length_of(readings); ++k) {
    if ((k + 1) % row > 0 && k % layer + row < layer)
      cells.push_back({k, k + 1, k + row, k + row + 1, k + layer, k + layer + 1, k + layer + row, k + layer + row + 1});
  }
  VtkGrid grid(length_of(readings), point);
  grid.set_cells(cells, 8);
  grid.add_vectors("velocity", [&](int k) { return readings[k].velocity; });
  grid.add_scalars("pressure", [&](int k) { return readings[k].pressure; });
  grid.add_integers("in_fluid", [&](int k) { return readings[k].is_inside ? 1 : 0; });
  return grid.to_vtu(state.t);
}

}  // namespace rodfsi
