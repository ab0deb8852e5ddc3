#include "media/slender/parts.h"
#include <map>
#include "core/gauss.h"
#include "core/time/lagrange.h"

namespace rodfsi {
namespace {

constexpr int least_stretches = 6;
/// The force rises towards an end. Stretches there start this many radii long, and grow by that factor.
constexpr double first_radii = 1.45;
constexpr double end_growth = 6;
/// Of a tube's radius.
constexpr double smoothing = 0.5;

/// Between the caps. Each stretch lies within one element, unless that is a sliver.
std::vector<double> stretch_limits(const NodalBody& body, const RoundShape& shape) {
  const auto radius = [&](int end) { return shape.thickness(end * body.length()) / 2; };
  const auto inset = [&](int end) {
    return shape.ends[end] == EndShape::round ? std::min(radius(end), body.length() / 4) : 0;
  };
  std::vector<double> limits{inset(rod_start)};
  const double last = body.length() - inset(rod_end);
  for (const double node : body.nodes()) {
    const double from = limits.back();
    const double to = node > last - inset(rod_end) / 3 - 1e-6 * body.length() ? last : node;
    const double least = 1e-6 * body.length() + (limits.size() == 1 ? inset(rod_start) / 3 : 0);
    const int parts = to > from + least ? round_up((to - from) / body.length() * least_stretches) : 0;
    for (int k = 1; k <= parts; ++k) limits.push_back(std::lerp(from, to, 1.0 * k / parts));
  }
  const std::array spans{limits[1] - limits[0], last - limits[limits.size() - 2]};
  for (const int end : both_ends) {
    if (shape.is_ring || shape.ends[end] == EndShape::head) continue;
    for (double depth = first_radii * radius(end); 2.1 * depth < spans[end]; depth *= end_growth)
      limits.push_back(end == rod_start ? limits.front() + depth : last - depth);
  }
  std::ranges::sort(limits);
  return limits;
}

void add_tube(const NodalBody& body, int index, const RoundShape& shape, int modes, std::vector<Part>& parts) {
  const auto add = [&](double radius, double length, std::function<Vec2(double)> meridian) {
    Part part{index, count_values(parts), 3 * modes, radius, std::move(meridian), {}, length};
    for (int k = 0; k < 3; ++k) part.at_rings[k] = part.meridian(gauss_positions[k]);
    parts.push_back(std::move(part));
  };
  const std::vector<double> limits = stretch_limits(body, shape);
  const auto radius_at = [thickness = shape.thickness](double s) { return thickness(s) / 2; };
  const auto add_cap = [&](int end) {
    if (shape.is_ring || shape.ends[end] == EndShape::head) return;
    const double neck = end == rod_start ? limits.front() : limits.back();
    const double depth = end * body.length() - neck;
    const double radius = radius_at(neck);
    add(radius, depth == 0 ? radius : pi / 2 * radius, [=](double u) {
      const double from_tip = end == rod_start ? u : 1 - u;
      return Vec2(neck + depth * std::cos(pi / 2 * from_tip),
                  radius * (depth == 0 ? from_tip : std::sin(pi / 2 * from_tip)));
    });
  };
  add_cap(rod_start);
  for (int k = 0; k + 1 < length_of(limits); ++k) {
    const auto meridian = [=, from = limits[k], to = limits[k + 1]](double u) {
      const double s = std::lerp(from, to, std::clamp(u, 1e-9, 1 - 1e-9));  // the thickness may jump at a node
      return Vec2(s, radius_at(s));
    };
    add(meridian(0.5).y(), limits[k + 1] - limits[k], meridian);
  }
  add_cap(rod_end);
}

/// A ring's axes do not come back to themselves, so they make up for that evenly.
void close_axes(std::span<PlacedPart> tube, double length) {
  const Mat3& first = tube.front().rings.front().axes;
  const Vec3 normal = first.transpose() * transported(tube.back().rings.back().axes, first.col(0)).col(1);
  const double rate = -std::atan2(normal.z(), normal.y()) / length;
  for (PlacedPart& placed : tube) {
    for (int k = 0; k < 3; ++k) placed.rings[k].axes *= rotation(rate * placed.part->at_rings[k].x() * Vec3::UnitX());
  }
}

}  // namespace

std::pair<Ring, Vec3> PlacedPart::at(double share) const {
  Vec3 weights;
  lagrange_weights(gauss_positions, share, {weights.data(), 3});
  Ring ring = rings[1];
  for (const int k : {0, 2}) {
    ring.center += weights[k] * (rings[k].center - rings[1].center);
    ring.axes += weights[k] * (rings[k].axes - rings[1].axes);
    ring.radius += weights[k] * (rings[k].radius - rings[1].radius);
  }
  return {ring, weights.cwiseQuotient(Vec3(gauss_weights.data()))};
}

std::vector<Quad> PlacedPart::quads(const EllipsoidBasis::Rule& rule, bool has_wall) const {
  std::vector<Quad> all(rule.softenings.size());
  for (int k = 0; k < length_of(all); ++k) {
    all[k] = {((axes * rule.points.middleCols<4>(4L * k)).colwise() + center).transpose(), rule.softenings[k]};
    if (has_wall) all[k].points.col(1) = all[k].points.col(1).max(0);
  }
  return all;
}

Convex PlacedPart::convex() const {
  if (!part->is_solid() || part->solid.is_sphere()) return {center, part->radius};
  return {center, part->radius, axes * part->solid.semi_axes.cwiseAbs2().asDiagonal() * axes.transpose()};
}

std::pair<Ring, Vec3> Piece::sample(int k) const {
  if (share == 1) return {whole->rings[k], Vec3::Unit(k)};
  auto [ring, density] = whole->at(from + share * gauss_positions[k]);
  return {ring, share * gauss_weights[k] * density};
}

std::vector<Part> round_parts(const NodalBodies& bodies, const std::vector<RoundShape>& shapes, bool is_planar) {
  std::vector<Part> parts;
  std::map<std::array<double, 3>, std::shared_ptr<const EllipsoidBasis>> bases;
  for (int index = 0; index < length_of(bodies); ++index) {
    if (shapes[index].has_tube())
      add_tube(*bodies[index], index, shapes[index], is_planar ? planar_ring_modes : ring_modes, parts);
    for (const RoundShape::Ellipsoid& solid : shapes[index].solids) {
      auto& basis = bases[{solid.semi_axes.x(), solid.semi_axes.y(), solid.semi_axes.z()}];
      if (!basis) basis = std::make_shared<const EllipsoidBasis>(solid.semi_axes, is_planar);
      parts.push_back({.body = index,
                       .first_value = count_values(parts),
                       .values = length_of(basis->kept),
                       .radius = solid.semi_axes.maxCoeff(),
                       .solid = solid,
                       .basis = basis});
    }
  }
  return parts;
}

std::vector<PlacedPart> place_parts(const std::vector<Part>& parts, const NodalBodies& bodies,
                                    const std::vector<RoundShape>& shapes, const Vector& q) {
  std::vector<PlacedPart> all;
  all.reserve(parts.size());
  for (const Part& part : parts) {
    const NodalBody& body = *bodies[part.body];
    const Ring* before = !all.empty() && all.back().part->body == part.body ? &all.back().rings.back() : nullptr;
    PlacedPart& placed = all.emplace_back(PlacedPart{&part, Vec3::Zero(), Mat3::Identity()});
    if (part.is_solid()) {
      const CrossSection at = body.cross_section(part.solid.s, q);
      placed.center = at.position + part.solid.along * at.axes.col(0);
      placed.axes = at.axes;
      continue;
    }
    for (int k = 0; k < 3; ++k) {
      const CrossSection at = body.cross_section(part.at_rings[k].x(), q);
      placed.rings[k] = {at.position, before != nullptr ? transported(before->axes, at.axes.col(0)) : at.axes,
                         part.at_rings[k].y(), square(smoothing * part.radius)};
      before = &placed.rings[k];
      if (k == 1) placed.stretch = at.stretch;
    }
    placed.center = placed.rings[1].center;
  }
  for (int index = 0; index < length_of(shapes); ++index) {
    if (shapes[index].is_ring)
      close_axes(std::ranges::equal_range(all, index, {}, [](const PlacedPart& placed) { return placed.part->body; }),
                 bodies[index]->length());
  }
  return all;
}

PlacedPart place_straight(const Part& stretch, double shift) {
  PlacedPart placed{&stretch, Vec3::Zero(), Mat3::Identity()};
  for (int k = 0; k < 3; ++k)
    placed.rings[k] = {(stretch.at_rings[k].x() + shift) * Vec3::UnitX(), Mat3::Identity(), stretch.at_rings[k].y(),
                       square(smoothing * stretch.radius)};
  return placed;
}

}  // namespace rodfsi
