#include "body/planar_body.h"

#include <algorithm>
#include <utility>

namespace rodfsi {

PlanarBody::PlanarBody(Facts facts)
    : Body({facts.kind, facts.name, facts.length, facts.first_coordinate, node_coordinates * length_of(facts.nodes),
            facts.error_weight}),
      facts_(std::move(facts)) {}

void PlanarBody::set_norm_weights(Vector& weights) const {
  for (int k = 0; k <= elements(); ++k) {
    const double share = is_rigid() ? 1 : element_length(std::min(k, elements() - 1)) / length();
    weights.segment<4>(node(k)) = std::sqrt(share) * Eigen::Vector4d(1 / length(), 1 / length(), share / 4, share / 4);
  }
}

double PlanarBody::largest_turn(const Vector& change) const {
  double largest = 0;
  for (int k = 0; k <= elements(); ++k) largest = std::max(largest, change.segment<2>(node(k) + 2).norm());
  return largest;
}

double PlanarBody::largest_stretch(const Vector& from, const Vector& to) const {
  double largest = 0;
  for (int k = 0; k <= elements(); ++k) {
    const int slope = node(k) + 2;
    largest = std::max(largest, std::abs(std::log(to.segment<2>(slope).norm() / from.segment<2>(slope).norm())));
  }
  return largest;
}

int PlanarBody::element_at(double s) const {
  return static_cast<int>(std::upper_bound(nodes().begin() + 1, nodes().end() - 1, s) - nodes().begin()) - 1;
}

MovingOutline PlanarBody::outline_of(Outline pieces) const {
  return {.title = title(),
          .pieces = std::move(pieces),
          .wet_point = [this](const MaterialPoint& point) { return wet_point(point); },
          .keeps_area = keeps_area(),
          .length = length()};
}

std::vector<std::string> variable_names(const PlanarBodies& bodies) {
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

Scene make_scene(Domain domain, const PlanarBodies& bodies) {
  Scene scene{.domain = std::move(domain), .initial = initial_coordinates(bodies)};
  for (const auto& body : bodies) scene.outlines.push_back(body->outline(scene.domain, scene.initial));
  return scene;
}

}  // namespace rodfsi
