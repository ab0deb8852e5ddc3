#include "stepping/signals.h"

#include <algorithm>

#include "geometry/box_tree.h"

namespace rodfsi {

std::vector<Arguments> places_in_fluid(const Domain& domain, int count) {
  std::vector<Arguments> places;
  if (domain.loops.empty()) return places;
  Box box;
  for (const Vec2& point : domain.loops.front().points()) box.include(point);
  for (int k = 0; k < count; ++k) {
    const Vec2 point = box.min + box.extent().cwiseProduct(Vec2((k + 0.5) / count, scattered(k + 1)));
    const auto is_wet = [&](const Loop& loop) { return loop.on_fluid_side(point); };
    if (std::all_of(domain.loops.begin(), domain.loops.end(), is_wet)) places.push_back(Arguments::at(point, 0));
  }
  return places;
}

std::vector<Arguments> places_along(const RodSettings& rod) {
  constexpr int most_on_features = 48;
  std::vector<Arguments> places;
  for (int k = 1; k <= 8; ++k) places.push_back({.s = scattered(k) * rod.length});
  const std::vector<Features::Stretch>& stretches = rod.features.stretches;
  for (int k = 0; k < length_of(stretches); k += 1 + length_of(stretches) / most_on_features) {
    if (stretches[k].to > stretches[k].from) places.push_back({.s = (stretches[k].from + stretches[k].to) / 2});
  }
  return places;
}

std::vector<Signal> time_signals(const Model& model) {
  std::vector<Signal> signals;
  const auto add = [&](std::initializer_list<const Function*> functions, const auto& places) {
    for (const Function* function : functions) {
      if (function->uses_time()) signals.push_back({function, places()});
    }
  };
  const auto anywhere = [] { return std::vector<Arguments>(1); };

  add({&model.magnetic_field.x, &model.magnetic_field.y}, anywhere);
  add({&model.fluid.body_force.x, &model.fluid.body_force.y}, [&] { return places_in_fluid(model.domain, 32); });
  for (int k = 0; k < length_of(model.domain.boundaries); ++k) {
    const Boundary& boundary = model.domain.boundaries[k];
    add({&boundary.velocity.x, &boundary.velocity.y, &boundary.pressure},
        [&] { return places_on_boundary(model.domain, k, 17); });
  }
  for (const RodSettings& rod : model.rods) {
    for (const Function* function : rod.functions_of_s_and_t()) add({function}, [&] { return places_along(rod); });
    for (const PointLoadSettings& load : rod.point_loads) add({&load.force.x, &load.force.y, &load.moment}, anywhere);
    for (const EndSettings& end : rod.ends) {
      add({&end.force.x, &end.force.y, &end.moment, &end.follower_force}, anywhere);
      if (end.driven_position) add({&end.driven_position->x, &end.driven_position->y}, anywhere);
      if (end.driven_angle_degrees) add({&*end.driven_angle_degrees}, anywhere);
    }
  }
  return signals;
}

}  // namespace rodfsi
