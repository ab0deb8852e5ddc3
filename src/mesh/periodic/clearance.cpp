#include "mesh/periodic/clearance.h"

namespace rodfsi {

Clearance::Clearance(const Lattice& lattice, std::vector<Segment> segments)
    : lattice_(&lattice), segments_(std::move(segments)) {
  for (Segment& segment : segments_) segment = segment.shifted(-lattice.shift_of(segment.at(0.5)));
  tree_ = BoxTree(length_of(segments_), [&](int k) { return Box(segments_[k].from, segments_[k].to); });
}

double Clearance::of(const Vec2& point) const {
  double least = 0.75 * lattice_->narrowest();
  for (const Vec2& shift : lattice_->neighbours()) {
    const Vec2 image = lattice_->wrapped(point) + shift;
    tree_.visit_near(
        image, [&](int node) { return tree_.box(node).distance(image) < least; },
        [&](int k) { least = std::min(least, segments_[k].distance(image)); });
  }
  return least;
}

bool Clearance::is_crossed_by(const Segment& path) const {
  bool is_crossed = false;
  for (const Vec2& shift : lattice_->neighbours()) {
    const Segment image = path.shifted(shift - lattice_->shift_of(path.at(0.5)));
    tree_.visit_near(
        image.from,
        [&](int node) {
          return tree_.box(node).squared_distance({image.from, image.to}) == 0;
        },
        [&](int k) { is_crossed = is_crossed || meet(image, segments_[k]); });
  }
  return is_crossed;
}

}  // namespace rodfsi
