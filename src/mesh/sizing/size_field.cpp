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

std::string SizeField::to_bytes() const {
  return encoded(sources_, grading_, lattice_.at(Vec2::Zero()), lattice_.edge(0), lattice_.edge(1), lattice_.count());
}

SizeField SizeField::read(ByteReader& bytes) {
  std::vector<SizeSource> sources;
  Grading grading{};
  std::array<Vec2, 3> cell;
  int periods = 0;
  bytes.read(sources, grading, cell, periods);
  return {std::move(sources), grading, periods > 0 ? Lattice(cell[0], cell[1], cell[2], periods) : Lattice()};
}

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
