#include "stepping/signals.h"

#include <algorithm>

#include "geometry/box_tree.h"

namespace rodfsi {

std::vector<Arguments> places_on_boundary(const Domain& domain, int boundary, int count) {
  std::vector<Arguments> places;
  for (const Loop& loop : domain.loops) {
    const std::vector<double>& starts = loop.side_starts();
    for (int side = 0; side + 1 < length_of(starts); ++side) {
      if (loop.boundary_of(loop.segment_at((starts[side] + starts[side + 1]) / 2)) != boundary) continue;
      for (int k = 0; k < count; ++k) {
        places.push_back(Arguments::at(loop.at(std::lerp(starts[side], starts[side + 1], (k + 0.5) / count)), 0));
      }
    }
  }
  return places;
}

std::vector<Arguments> places_in_fluid(const Domain& domain, int count) {
  std::vector<Arguments> places;
  if (domain.loops.empty()) return places;
  Box box;
  for (const Vec2& point : domain.loops.front().points()) box = box.joined(Box(point, point));
  for (int k = 0; k < count; ++k) {
    const Vec2 point = box.min + box.extent().cwiseProduct(Vec2((k + 0.5) / count, scattered(k + 1)));
    const auto is_wet = [&](const Loop& loop) { return loop.on_fluid_side(point); };
    if (std::all_of(domain.loops.begin(), domain.loops.end(), is_wet)) places.push_back(Arguments::at(point, 0));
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
    add({&rod.spontaneous_curvature, &rod.spontaneous_elongation, &rod.force.x, &rod.force.y, &rod.gradient_force.x,
         &rod.gradient_force.y, &rod.follower_load},
        [&] {
          std::vector<Arguments> places;
          for (int k = 1; k <= 8; ++k) places.push_back({.s = scattered(k) * rod.length});
          return places;
        });
    for (const EndSettings& end : rod.ends) {
      add({&end.force.x, &end.force.y, &end.moment, &end.follower_force}, anywhere);
      if (end.driven_position) add({&end.driven_position->x, &end.driven_position->y}, anywhere);
      if (end.driven_angle_degrees) add({&*end.driven_angle_degrees}, anywhere);
    }
  }
  return signals;
}

}  // namespace rodfsi
