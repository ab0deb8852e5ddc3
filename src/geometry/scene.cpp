#include "geometry/scene.h"

#include <algorithm>
#include <utility>

namespace rodfsi {

Scene::Scene(Domain walls, const std::vector<RodSettings>& settings) : domain(std::move(walls)) {
  int coordinates = 0;
  for (const RodSettings& rod : settings) coordinates += rods.emplace_back(rod, coordinates).coordinates();
  initial = initial_coordinates(rods);
  for (const Rod& rod : rods) {
    const std::optional<Root>& root = roots.emplace_back(find_root(rod, initial, domain));
    outlines.push_back(make_outline(rod.settings(), root ? std::optional(root->cut) : std::nullopt));
  }
}

double Scene::least_thickness() const {
  double least = infinity;
  for (const Rod& rod : rods) least = std::min(least, rod.least_thickness());
  return least;
}

double Scene::greatest_length() const {
  double greatest = 0;
  for (const Rod& rod : rods) greatest = std::max(greatest, rod.length());
  return greatest;
}

bool Scene::can_change_area() const {
  return std::any_of(rods.begin(), rods.end(),
                     [](const Rod& rod) { return rod.settings().section == Section::constant_thickness; });
}

}  // namespace rodfsi
