#include "case/parsed_case.h"

#include "body/rod/rod.h"
#include "spatial/rod/spatial_rod.h"
#include "spatial/spatial_rigid_body.h"

namespace rodfsi {

PlanarBodies ParsedCase::make_bodies(std::vector<RodSettings> completed) const {
  int of_rods = 0;
  for (const RodSettings& rod : completed) of_rods += node_coordinates * (rod.element_count() + 1);
  const auto keeps_area = [](const RodSettings& rod) { return rod.section == Section::constant_area; };
  Surroundings around{model.magnetic_field};
  if (model.medium.is_meshed && std::ranges::all_of(completed, keeps_area))
    around.buoyancy = -hydrostatic_gradient(model.domain, model.fluid);

  PlanarBodies rigid;
  for (const ParsedBody& body : bodies)
    rigid.push_back(std::make_shared<RigidBody>(body.settings, std::max(coordinates_of(rigid), of_rods), around));

  PlanarBodies all;
  int inner = 0;
  for (RodSettings& rod : completed) {
    for (EndSettings& end : rod.ends) {
      if (end.host) end.host->first_coordinate = rigid[end.host->body - length_of(rods)]->first_coordinate();
    }
    all.push_back(std::make_shared<Rod>(std::move(rod), coordinates_of(all), inner, around));
    inner += all.back()->inner_values();
  }
  all.insert(all.end(), rigid.begin(), rigid.end());
  return all;
}

SpatialParts ParsedCase::make_spatial_bodies(std::vector<RodSettings> completed) const {
  int next = 0;
  for (const RodSettings& rod : completed) next += SpatialRod::coordinates_for(rod);
  SpatialParts parts;
  int inner = 0;
  for (RodSettings& rod : completed) {
    for (EndSettings& end : rod.ends) {
      if (end.host) end.host->first_coordinate = next + spatial_node_size * (end.host->body - length_of(rods));
    }
    const auto made =
        std::make_shared<SpatialRod>(std::move(rod), coordinates_of(parts.bodies), inner, model.magnetic_field);
    inner += parts.bodies.emplace_back(made)->inner_values();
    auto& roots = parts.roots.emplace_back();
    for (const int end : both_ends) {
      const EndSettings& tip = made->settings().ends[end];
      if (tip.host) roots[end] = tip.host->body;
      if (tip.is_fixed() && model.has_wall() &&
          std::abs(made->first_section(end).position.y()) < made->shape().thickness(end * made->length()) / 2)
        roots[end] = Hulls::wall;
    }
  }
  for (const ParsedBody& body : bodies) {
    parts.bodies.push_back(
        std::make_shared<SpatialRigidBody>(body.settings, coordinates_of(parts.bodies), model.magnetic_field));
    parts.roots.emplace_back();
  }
  return parts;
}

std::vector<Arguments> ParsedCase::places_in_scene() const {
  std::vector<Arguments> found;
  const auto add = [&](const Vec3& place, double size) {
    for (int k = 1; k <= 3 && found.size() < 24; ++k)
      found.push_back(Arguments::in_space(place + size * with_z(direction(k), model.is_spatial() ? scattered(k) : 0)));
  };
  for (const ParsedRod& rod : rods) add(rod.settings.origin(), rod.settings.length / 2);
  for (const ParsedBody& body : bodies) add(body.settings.origin(), body.settings.rim->length() / 4);
  for (const Vec2& place : model.domain.landmarks) add(with_z(place), model.domain.scene_size / 10);
  return found;
}

}  // namespace rodfsi
