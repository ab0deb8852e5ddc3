#include "slender/slender_flow.h"

#include "core/threads.h"
#include "fluid/cell.h"

namespace rodfsi {
namespace {

/// The flow of a line of such blobs is the same all round the tube's surface. It is the root of 3/2.
constexpr double source_per_tube = 1.224744871391589;
constexpr int chords_of_stretch = 8;

constexpr double cells_across_core = 48;
constexpr double most_cells_across_core = 120;
constexpr double outer_growth = 1.4;

/// The nearest point of the centreline, with the tube's radius there.
Blob<2> nearest_on(const Part& stretch, const Vec2& point) {
  Blob<2> nearest{Vec2::Constant(infinity), 0};
  Blob<2> from = stretch.at(0).blob;
  for (int k = 1; k <= chords_of_stretch; ++k) {
    const Blob<2> to = stretch.at(1.0 * k / chords_of_stretch).blob;
    const Vec2 foot = Segment{from.place, to.place}.nearest(point);
    if ((foot - point).squaredNorm() < (nearest.place - point).squaredNorm())
      nearest = {foot, (from.radius + to.radius) / 2 / blob_per_tube};
    from = to;
  }
  return nearest;
}

/// Evenly spaced over the core, and ever wider out to the ends.
std::vector<double> grid_lines(const Box& whole, const Box& core, int axis, double spacing) {
  std::vector<double> lines{std::max(core.min[axis], whole.min[axis])};
  for (double step = spacing; lines.back() > whole.min[axis]; step *= outer_growth)
    lines.push_back(lines.back() - 1.5 * step < whole.min[axis] ? whole.min[axis] : lines.back() - step);
  std::reverse(lines.begin(), lines.end());
  for (double step = spacing; lines.back() < whole.max[axis]; step *= lines.back() > core.max[axis] ? outer_growth : 1)
    lines.push_back(lines.back() + step);
  return lines;
}

}  // namespace

Vec2 SlenderFlow::in_fluid(const Vec2& point) const {
  Vec2 found = point;
  for (const Part& part : parts_) {
    if ((found - part.center).squaredNorm() > square(part.length + part.radius)) continue;
    const Blob<2> solid = part.is_sphere() ? Blob<2>{part.center, part.radius} : nearest_on(part, found);
    const Vec2 arm = found - solid.place;
    if (arm.norm() < (1 - 1e-9) * solid.radius)
      found =
          solid.place +
          solid.radius *
              (arm.norm() > 1e-6 * solid.radius ? arm : perp(part.nodes[1].place - part.nodes[0].place)).normalized();
  }
  if (has_wall_) found.y() = std::max(found.y(), 0.0);
  return found;
}

template <bool WithPressure>
[[gnu::flatten]] FlowSample SlenderFlow::sum(const Vec2& point) const {
  FlowSample total{Vec2::Zero(), 0};
  // `solid` is the radius within which a tube's own flow means nothing.
  const auto add = [&]<int N>(Blob<N> from, typename Blob<N>::Point force, double solid) {
    Blob<N> at{Blob<N>::Point::Zero(), 0};
    at.place.template head<2>() = point;
    if (has_wall_) {
      const auto [lifted, share] = from.off_wall();
      from = lifted;
      force *= share;
      total.velocity += (reflected_flow(at, from) * force).template head<2>();
      if constexpr (WithPressure) total.pressure += reflected_pressure(at.place, from).dot(force);
    }
    const bool is_outside = (at.place - from.place).squaredNorm() > square(0.9 * solid);
    total.velocity +=
        ((is_outside ? distant_flow<N>(at.place - from.place, square(from.radius)) : free_flow(at, from)) * force)
            .template head<2>();
    if constexpr (WithPressure) total.pressure += free_pressure(at.place, from, solid).dot(force);
  };
  for (const Part& part : parts_) {
    if (!part.is_sphere()) {
      const Eigen::Map<const Eigen::Matrix<double, 2, 4>> forces(&forces_[part.first_value]);
      for_blobs_seen_from({point.x(), point.y(), 0}, part, [&](const Blob<2>& blob, const Eigen::Vector4d& weights) {
        add(Blob<2>{blob.place, source_per_tube / blob_per_tube * blob.radius}, forces * weights,
            blob.radius / blob_per_tube);
      });
      continue;
    }
    for (const Part::Node& node : part.nodes)
      add(node.blob(),
          {forces_[node.first_value], forces_[node.first_value + 1], node.z > 0 ? forces_[node.first_value + 2] : 0},
          node.radius / 0.9);
  }
  return {total.velocity / (8 * pi * viscosity_), total.pressure / (8 * pi)};
}

template FlowSample SlenderFlow::sum<false>(const Vec2&) const;
template FlowSample SlenderFlow::sum<true>(const Vec2&) const;

FlowField field_on_grid(const PointFlow& flow, const Background& background, const Scene& scene, const Vector& q,
                        double viscosity) {
  Box whole = scene.surroundings(q);
  if (scene.domain.extent == Extent::half_plane) whole.min.y() = 0;
  Box core = box_of(scene.landmarks(q));
  core = {core.min.array() - scene.greatest_size() / 4, core.max.array() + scene.greatest_size() / 4};
  const double spacing =
      std::max(1.5 * scene.greatest_size() / cells_across_core,
               std::max(std::sqrt(core.extent().prod()) * 2, core.extent().maxCoeff() / 2) / most_cells_across_core);
  const std::array lines{grid_lines(whole, core, 0, spacing), grid_lines(whole, core, 1, spacing)};
  const int columns = length_of(lines[0]);
  const int count = columns * length_of(lines[1]);

  FlowField field{.positions = std::vector<Vec2>(count),
                  .velocity = std::vector<Vec2>(count),
                  .pressure = std::vector<double>(count),
                  .viscosity = std::vector<double>(count, viscosity)};
  std::vector<char> is_solid(count);
  for_each_index(count, 256, [&](int k) {
    const Vec2 point = field.positions[k] = {lines[0][k % columns], lines[1][k / columns]};
    const Vec2 wet = flow.in_fluid(point);
    const FlowSample sample = flow.sample(wet);
    field.velocity[k] = sample.velocity;
    field.pressure[k] = sample.pressure;
    is_solid[k] = wet != point ? 1 : 0;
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
