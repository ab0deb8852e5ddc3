#pragma once

#include <vector>

#include "fluid/space.h"
#include "geometry/plane/box_tree.h"

namespace rodfsi {

/// The centres of the pixels of a rectangle, row by row from the bottom.
struct PixelGrid {
  Box box;
  int columns = 0;
  int rows = 0;

  /// With about so many, as square as they can be.
  [[nodiscard]] static PixelGrid over(const Box& box, int pixels);

  [[nodiscard]] int pixels() const { return columns * rows; }
  [[nodiscard]] Vec2 center(int pixel) const;
};

/// For each pixel the velocity and 1, or three zeros outside the fluid. It takes the cells' edges as straight.
[[nodiscard]] Eigen::Matrix3Xd paint_velocity(const PixelGrid& grid, const std::vector<Space::CellNodes>& cells,
                                              int nodes_per_cell, const std::vector<Vec2>& positions,
                                              const std::vector<Vec2>& velocity);

}  // namespace rodfsi
