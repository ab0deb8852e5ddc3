#include "fluid/flow_raster.h"

#include <algorithm>

namespace rodfsi {

PixelGrid PixelGrid::over(const Box& box, int pixels) {
  const int columns = std::clamp(round_up(std::sqrt(pixels * box.extent().x() / box.extent().y())), 12, pixels / 12);
  return {box, columns, round_up(1.0 * pixels / columns)};
}

Vec2 PixelGrid::center(int pixel) const {
  const int row = pixel / columns;
  return box.min + box.extent().cwiseProduct(Vec2((pixel % columns + 0.5) / columns, (row + 0.5) / rows));
}

Eigen::Matrix3Xd paint_velocity(const PixelGrid& grid, const std::vector<Space::CellNodes>& cells, int nodes_per_cell,
                                const std::vector<Vec2>& positions, const std::vector<Vec2>& velocity) {
  Eigen::Matrix3Xd pixels = Eigen::Matrix3Xd::Zero(3, grid.pixels());
  const Vec2 per_length = Vec2(grid.columns, grid.rows).cwiseQuotient(grid.box.extent());
  const auto first_after = [](double place, int count) {
    return static_cast<int>(std::clamp(place + 1, 0.0, 1.0 * count));
  };
  for (const Space::CellNodes& cell : cells) {
    // Here the pixels' centres have whole coordinates.
    const auto corner = [&](int k) {
      return Vec2((positions[cell[k]] - grid.box.min).cwiseProduct(per_length) - Vec2(0.5, 0.5));
    };
    const Vec2 origin = corner(0);
    const Vec2 a = corner(1) - origin;
    const Vec2 b = corner(2) - origin;
    const Vec2 low = origin + a.cwiseMin(b).cwiseMin(0);
    const Vec2 high = origin + a.cwiseMax(b).cwiseMax(0);
    const double scale = 1 / cross(a, b);
    const auto u = [&](int k) -> const Vec2& { return velocity[cell[k]]; };
    for (int y = first_after(low.y() - 1e-9, grid.rows); y < first_after(high.y(), grid.rows); ++y) {
      for (int x = first_after(low.x() - 1e-9, grid.columns); x < first_after(high.x(), grid.columns); ++x) {
        const double p = scale * cross(Vec2(x, y) - origin, b);
        const double q = scale * cross(a, Vec2(x, y) - origin);
        const double r = 1 - p - q;
        if (!(std::min({p, q, r}) >= -1e-9)) continue;
        Vec2 value = r * u(0) + p * u(1) + q * u(2);
        if (nodes_per_cell == 6)
          value += 2 * (r * p * (2 * u(3) - u(0) - u(1)) + p * q * (2 * u(4) - u(1) - u(2)) +
                        q * r * (2 * u(5) - u(2) - u(0)));
        pixels.col(y * grid.columns + x) << value, 1;
      }
    }
  }
  return pixels;
}

}  // namespace rodfsi
