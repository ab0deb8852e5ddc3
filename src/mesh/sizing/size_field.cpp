#include "mesh/sizing/size_field.h"

#include <utility>

namespace rodfsi {

SizeField::SizeField(std::vector<SizeSource> sources, const Grading& grading)
    : sources_(std::move(sources)),
      grading_(grading),
      places_(length_of(sources_), [this](int k) { return Box(sources_[k].place.from, sources_[k].place.to); }),
      sizes_(length_of(sources_), [this](int k) {
        return Box({sources_[k].size, 0}, {sources_[k].size, 0});
      }) {}

double SizeField::operator()(const Vec2& point) const {
  double size = grading_.far;
  places_.visit_near(
      point,
      [&](int node) {
        return sizes_.box(node).min.x() + grading_.added_size(places_.box(node).distance(point)) < size;
      },
      [&](int k) { size = std::min(size, sources_[k].size + grading_.added_size(sources_[k].place.distance(point))); });
  return size;
}

}  // namespace rodfsi
