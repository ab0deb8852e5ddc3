#include "geometry/scene.h"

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

}  // namespace rodfsi
