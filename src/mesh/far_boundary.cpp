#include "mesh/far_boundary.h"

#include <algorithm>

#include "geometry/plane/box_tree.h"

namespace rodfsi {
namespace {

/// In radii of the scene. Bodies that lie far apart stir up less, for that radius, than one does.
constexpr double distance_of_one = 256;
constexpr double least_distance = 64;
constexpr double screening_lengths = 48;
constexpr int sides_of_half = 6;

}  // namespace

FarBoundary FarBoundary::around(const Scene& scene, const Vector& q, double refinement) {
  const std::vector<Vec2> places = scene.landmarks(q);
  Vec2 center = Vec2::Zero();
  for (const Vec2& place : places) center += place / length_of(places);
  if (scene.domain.extent == Extent::half_plane) center.y() = 0;
  double reach = 0;
  for (const Vec2& place : places) reach = std::max(reach, (place - center).norm());
  const double share = std::sqrt(std::min(scene.greatest_size() / reach, 1.0));
  return {center, refinement * std::max({reach * std::max(least_distance, distance_of_one * share),
                                         screening_lengths * scene.domain.screening, scene.domain.spread})};
}

FarBoundary FarBoundary::of(const Mesh& mesh, const Domain& domain) {
  Box box;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.body < 0 && domain.boundaries[edge.boundary].is_far)
      box = box.joined({mesh.born.vertices[k], mesh.born.vertices[edge.next]});
  }
  const Vec2 middle = (box.min + box.max) / 2;
  return {{middle.x(), domain.extent == Extent::plane ? middle.y() : 0}, box.extent().x() / 2};
}

Loop outer_loop(const Scene& scene, const Vector& q, double refinement) {
  const Domain& domain = scene.domain;
  const Loop& whole = domain.loops.front();
  if (domain.is_bounded()) return whole;
  const auto [center, radius] = FarBoundary::around(scene, q, refinement);
  const bool is_plane = domain.extent == Extent::plane;
  // It turns with the first body, so that a turned case gets the same mesh.
  const Vec2 axis = is_plane && q.size() > 0 ? Vec2(q.segment<2>(2).normalized()) : Vec2(1, 0);
  std::vector<Side> sides;
  if (!is_plane)
    sides = whole.stretch(whole.nearest(center - radius * axis).arc, whole.nearest(center + radius * axis).arc);
  std::vector<Vec2> corners;
  for (int k = 0; k <= (is_plane ? 2 : 1) * sides_of_half; ++k)
    corners.emplace_back(center + radius * turned_to(axis, direction(pi * k / sides_of_half)));
  if (!is_plane) corners.front() = sides.back().points.back();
  corners.back() = is_plane ? corners.front() : sides.front().points.front();
  for (int k = 0; k + 1 < length_of(corners); ++k) sides.push_back({is_plane ? 0 : 1, {corners[k], corners[k + 1]}});
  return {sides, Loop::Fluid::inside};
}

}  // namespace rodfsi
