#include "body/body.h"

#include <algorithm>
#include <utility>

namespace rodfsi {

int Body::element_at(double s) const {
  return static_cast<int>(std::upper_bound(nodes().begin() + 1, nodes().end() - 1, s) - nodes().begin()) - 1;
}

MovingOutline Body::outline_of(Outline pieces) const {
  return {.title = title(),
          .pieces = std::move(pieces),
          .wet_point = [this](const MaterialPoint& point) { return wet_point(point); },
          .keeps_area = keeps_area(),
          .length = length()};
}

int coordinates_of(const Bodies& bodies) {
  return bodies.empty() ? 0 : bodies.back()->first_coordinate() + bodies.back()->coordinates();
}

int inner_values_of(const Bodies& bodies) {
  int count = 0;
  for (const auto& body : bodies) count += body->inner_values();
  return count;
}

std::vector<std::string> variable_names(const Bodies& bodies) {
  std::vector<std::string> names;
  for (const auto& body : bodies) {
    for (const Variable& variable : body->variables()) {
      if (std::find(names.begin(), names.end(), variable.name) == names.end()) names.push_back(variable.name);
    }
  }
  return names;
}

std::vector<int> places_of_variables(const Body& body, const std::vector<std::string>& names) {
  std::vector<int> places(names.size(), -1);
  for (int own = 0; const Variable& variable : body.variables())
    places[std::find(names.begin(), names.end(), variable.name) - names.begin()] = own++;
  return places;
}

Scene make_scene(Domain domain, const Bodies& bodies) {
  Scene scene{.domain = std::move(domain), .initial = Vector(coordinates_of(bodies))};
  for (const auto& body : bodies) body->set_initial_shape(scene.initial);
  for (const auto& body : bodies) scene.outlines.push_back(body->outline(scene.domain, scene.initial));
  return scene;
}

double relative_distance(const Bodies& bodies, const Vector& change) {
  double largest = 0;
  for (const auto& body : bodies) largest = std::max(largest, body->farthest_move(change) / body->length());
  return largest;
}

}  // namespace rodfsi
