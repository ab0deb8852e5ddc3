#pragma once

#include <vector>

#include "geometry/box_tree.h"
#include "geometry/segment.h"

namespace rodfsi {

/// A place that asks for cells of some size.
struct SizeSource {
  Segment place;
  double size;
};

/// The cell size anywhere: the least of `far` and of each source's size plus growth times its distance.
class SizeField {
 public:
  SizeField(std::vector<SizeSource> sources, double growth, double far);
  [[nodiscard]] double operator()(const Vec2& point) const;

 private:
  std::vector<SizeSource> sources_;
  double growth_;
  double far_;
  BoxTree places_;
  BoxTree sizes_;
};

}  // namespace rodfsi
