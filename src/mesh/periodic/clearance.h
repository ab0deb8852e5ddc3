#pragma once

#include <vector>

#include "geometry/periodic/lattice.h"
#include "geometry/plane/segment.h"

namespace rodfsi {

/// Distances to some segments and their images, as far as a period.
class Clearance {
 public:
  Clearance(const Lattice& lattice, std::vector<Segment> segments);

  [[nodiscard]] const std::vector<Segment>& segments() const { return segments_; }
  [[nodiscard]] double of(const Vec2& point) const;
  [[nodiscard]] bool is_crossed_by(const Segment& path) const;

 private:
  const Lattice* lattice_;
  std::vector<Segment> segments_;  ///< with their middles in the cell
  BoxTree tree_;
};

}  // namespace rodfsi
