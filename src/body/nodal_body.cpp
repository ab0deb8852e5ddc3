#include "body/nodal_body.h"

#include <algorithm>

namespace rodfsi {

int NodalBody::element_at(double s) const {
  return static_cast<int>(std::upper_bound(nodes().begin() + 1, nodes().end() - 1, s) - nodes().begin()) - 1;
}

std::vector<std::string> variable_names(const NodalBodies& bodies) {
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

}  // namespace rodfsi
