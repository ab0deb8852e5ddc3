#include "mesh/sizing/size_field.h"

#include <utility>

namespace rodfsi {
namespace {

std::vector<SizeSource> in_cell(std::vector<SizeSource> sources, const Lattice& lattice) {
  for (SizeSource& source : sources) source.place = source.place.shifted(-lattice.shift_of(source.place.at(0.5)));
  return sources;
}

}  // namespace

SizeField::SizeField(std::vector<SizeSource> sources, const Grading& grading, Lattice lattice)
    : lattice_(std::move(lattice)),
      sources_(in_cell(std::move(sources), lattice_)),
      grading_(grading),
      places_(length_of(sources_), [this](int k) { return Box(sources_[k].place.from, sources_[k].place.to); }),
      sizes_(length_of(sources_), [this](int k) {
        return Box({sources_[k].size, 0}, {sources_[k].size, 0});
      }) {}

double SizeField::operator()(const Vec2& place) const {
  double size = grading_.far;
  const Vec2 wrapped = lattice_.wrapped(place);
  for (const Vec2& shift : lattice_.neighbours()) {
    const Vec2 point = wrapped + shift;
    places_.visit_near(
        point,
        [&](int node) {
          return sizes_.box(node).min.x() + grading_.added_size(places_.box(node).distance(point)) < size;
        },
        [&](int k) {
          size = std::min(size, sources_[k].size + grading_.added_size(sources_[k].place.distance(point)));
        });
  }
  return size;
}

}  // namespace rodfsi
