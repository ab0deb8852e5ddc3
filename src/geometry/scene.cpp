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

bool Scene::is_held_in_plane() const {
  return domain.extent == Extent::plane && !domain.is_porous() &&
         (domain.loops.size() > 1 || std::any_of(outlines.begin(), outlines.end(),
                                                 [](const MovingOutline& outline) { return outline.is_held(); }));
}

std::vector<Vec2> Scene::landmarks(const Vector& q) const {
  std::vector<Vec2> places = domain.landmarks;
  for (const MovingOutline& outline : outlines) {
    for (const OutlinePiece& piece : outline.pieces) {
      const int parts = piece.is_flank ? 4 : std::max(1, round_up(piece.turning * 2 / pi - 0.1));
      for (int k = 0; k < parts; ++k) places.push_back(outline.wet_point(piece.at(1.0 * k / parts)).position(q));
    }
  }
  return places;
}

Box Scene::surroundings(const Vector& q) const {
  Box box;
  for (const Vec2& place : landmarks(q)) box.include(place);
  const Vec2 room = Vec2::Constant(std::max(3 * greatest_size(), box.extent().maxCoeff() / 2));
  return {box.min - room, box.max + room};
}

double Scene::greatest_size() const {
  double size = greatest_length();
  const std::vector<double> lengths = domain.lengths();
  for (int k = 0; k < length_of(lengths); ++k) {
    if (domain.boundaries[k].obstacle_center) size = std::max(size, lengths[k] / pi);
  }
  return size;
}

}  // namespace rodfsi
