#pragma once

#include <vector>

#include "core/bytes.h"
#include "geometry/periodic/lattice.h"
#include "geometry/plane/box_tree.h"
#include "geometry/plane/segment.h"

namespace rodfsi {

/// A place that asks for cells of some size.
struct SizeSource {
  Segment place;
  double size;

  static auto fields(auto& v) { return std::tie(v.place.from, v.place.to, v.size); }
};

/// What a mesh is asked for beyond its usual sizes.
struct SizeSources {
  std::vector<SizeSource> cells;
  std::vector<SizeSource> layers;  ///< these give the thickness of the cells that touch a wall

  [[nodiscard]] bool empty() const { return cells.empty() && layers.empty(); }
  void add(const SizeSources& more) {
    cells.insert(cells.end(), more.cells.begin(), more.cells.end());
    layers.insert(layers.end(), more.layers.begin(), more.layers.end());
  }
};

/// How cells grow with the distance from a source. The flow that a body's shape stirs up dies out within a fraction of
/// its length, so beyond that `reach` they may grow faster.
struct Grading {
  double growth;
  double fastest_growth;
  double reach;
  double far;
  double open = infinity;  ///< in open space, the distance beyond which next to nothing is left of the flow

  [[nodiscard]] double added_size(double distance) const {
    return (distance + std::max(distance - open, 0.0)) * std::min(growth * (1 + distance / reach), fastest_growth);
  }

  static auto fields(auto& v) { return std::tie(v.growth, v.fastest_growth, v.reach, v.far, v.open); }
};

/// The cell size anywhere: the least of `far` and of what each source allows there.
class SizeField {
 public:
  SizeField(std::vector<SizeSource> sources, const Grading& grading, Lattice lattice = {});
  [[nodiscard]] double operator()(const Vec2& place) const;
  [[nodiscard]] double growth() const { return grading_.growth; }

  /// For another process.
  [[nodiscard]] std::string to_bytes() const;
  [[nodiscard]] static SizeField read(ByteReader& bytes);

 private:
  Lattice lattice_;
  std::vector<SizeSource> sources_;
  Grading grading_;
  BoxTree places_;
  BoxTree sizes_;
};

}  // namespace rodfsi
