#include "media/flow_grid.h"
#include "core/threads.h"
#include "fluid/cell.h"

namespace rodfsi {
namespace {

constexpr double cells_across_core = 40;
constexpr double most_cells_across_core = 120;
constexpr double outer_growth = 1.4;

}  // namespace

std::vector<double> grid_lines(const Range& whole, const Range& core, double spacing) {
  std::vector<double> lines{std::max(core.low, whole.low)};
  for (double step = spacing; lines.back() > whole.low; step *= outer_growth)
    lines.push_back(lines.back() - 1.5 * step < whole.low ? whole.low : lines.back() - step);
  std::reverse(lines.begin(), lines.end());
  for (double step = spacing; lines.back() < whole.high; step *= lines.back() > core.high ? outer_growth : 1)
    lines.push_back(lines.back() + step);
  return lines;
}

FlowField field_on_grid(const PointFlow& flow, const Background& background, const Scene& scene, const Vector& q,
                        double viscosity) {
  Box whole = scene.surroundings(q);
  if (scene.domain.extent == Extent::half_plane) whole.min.y() = 0;
  Box core = box_of(scene.landmarks(q));
  core = {core.min.array() - scene.greatest_size() / 4, core.max.array() + scene.greatest_size() / 4};
  const double spacing =
      std::max(1.5 * scene.greatest_size() / cells_across_core,
               std::max(std::sqrt(core.extent().prod()) * 2, core.extent().maxCoeff() / 2) / most_cells_across_core);
  const auto along = [&](int axis) {
    return grid_lines({whole.min[axis], whole.max[axis]}, {core.min[axis], core.max[axis]}, spacing);
  };
  const std::array lines{along(0), along(1)};
  const int columns = length_of(lines[0]);
  const int count = columns * length_of(lines[1]);

  FlowField field{.positions = std::vector<Vec2>(count),
                  .velocity = std::vector<Vec2>(count),
                  .pressure = std::vector<double>(count),
                  .viscosity = std::vector<double>(count, viscosity)};
  std::vector<char> is_solid(count);
  for_each_index(count, 256, [&](int k) {
    const Vec2 point = field.positions[k] = {lines[0][k % columns], lines[1][k / columns]};
    const PointFlow::Reading sample = flow.at(point);
    field.velocity[k] = sample.velocity;
    field.pressure[k] = sample.pressure;
    is_solid[k] = sample.is_inside ? 0 : 1;
  });
  for (int k = 0; k < count; ++k) field.velocity[k] += background.velocity(field.positions[k]);
  for (int k = 0; k < count; ++k) {
    const auto slope = [&](int before, int after) -> Vec2 {
      return (field.velocity[after] - field.velocity[before]) /
             (field.positions[after] - field.positions[before]).norm();
    };
    const bool has_right = (k + 1) % columns > 0;
    const bool has_above = k + columns < count;
    Mat2 gradient;
    gradient << slope(k % columns > 0 ? k - 1 : k, has_right ? k + 1 : k),
        slope(k >= columns ? k - columns : k, has_above ? k + columns : k);
    // What the plane loses leaves along z.
    field.shear_rate.push_back(
        std::hypot(shear_rate((gradient + gradient.transpose()) / 2), std::numbers::sqrt2 * gradient.trace()));
    if (!has_right || !has_above) continue;
    for (const Space::CellNodes& cell :
         {Space::CellNodes{k, k + 1, k + columns + 1}, {k, k + columns + 1, k + columns}}) {
      if (is_solid[cell[0]] + is_solid[cell[1]] + is_solid[cell[2]] < 3) field.cells.push_back(cell);
    }
  }
  return field;
}

}  // namespace rodfsi
