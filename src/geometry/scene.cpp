#include "geometry/scene.h"

#include <algorithm>

namespace rodfsi {

double Scene::least_thickness() const {
  double least = infinity;
  for (const MovingOutline& outline : outlines) least = std::min(least, outline.least_thickness);
  return least;
}

double Scene::greatest_length() const {
  double greatest = 0;
  for (const MovingOutline& outline : outlines) greatest = std::max(greatest, outline.length);
  return greatest;
}

bool Scene::can_change_area() const {
  return std::any_of(outlines.begin(), outlines.end(),
                     [](const MovingOutline& outline) { return !outline.keeps_area; });
}

}  // namespace rodfsi
