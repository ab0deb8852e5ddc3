#include "mesh/sizing/boundary_pieces.h"

#include <algorithm>

namespace rodfsi {
namespace {

void append_outline(const Scene& scene, int body, Contour& contour) {
  for (const OutlinePiece& piece : scene.outlines[body].pieces) contour.push_back({.body = body, .outline = &piece});
}

/// Appends the wall from one arc length to a greater one, a piece for each side that it passes.
void append_wall(const Loop& loop, double from, double to, Contour& contour) {
  const double negligible = 1e-9 * loop.length();
  std::vector<double> breaks{from};
  for (const double lap : {0.0, loop.length()}) {
    for (const double start : loop.side_starts()) {
      if (lap + start > breaks.back() + negligible && lap + start < to - negligible) breaks.push_back(lap + start);
    }
  }
  breaks.push_back(to);
  for (int k = 0; k + 1 < length_of(breaks); ++k) {
    const int boundary = loop.boundary_of(loop.segment_at((breaks[k] + breaks[k + 1]) / 2));
    contour.push_back({.boundary = boundary, .loop = &loop, .from_arc = breaks[k], .to_arc = breaks[k + 1]});
  }
}

Contour notched_loop(const Scene& scene, int index) {
  const Loop& loop = scene.domain.loops[index];
  std::vector<std::pair<Root, int>> roots;
  for (int body = 0; body < length_of(scene.outlines); ++body) {
    const std::optional<Root>& root = scene.outlines[body].root;
    if (root && root->loop == index) roots.emplace_back(*root, body);
  }
  std::sort(roots.begin(), roots.end(), [](const auto& a, const auto& b) { return a.first.leaves < b.first.leaves; });

  Contour contour;
  if (roots.empty()) append_wall(loop, 0, loop.length(), contour);
  for (int k = 0; k < length_of(roots); ++k) {
    const auto& [root, body] = roots[k];
    const int first = length_of(contour);
    append_outline(scene, body, contour);
    contour[first].loop = &loop;
    contour[first].from_arc = root.leaves;
    const double next = roots[(k + 1) % roots.size()].first.leaves;
    append_wall(loop, root.returns, root.returns + loop.wrapped(next - root.returns), contour);
  }
  return contour;
}

}  // namespace

Vec2 BoundaryPiece::position(const Scene& scene, const Vector& q, double u) const {
  if (body < 0) return loop->at(from_arc + u * (to_arc - from_arc));
  return scene.outlines[body].wet_point(outline->at(u)).position(q);
}

Anchor BoundaryPiece::anchor(double u) const {
  if (body < 0 || (u == 0 && loop != nullptr)) return {};
  return {body, outline->node(u)};
}

Vec2 BoundaryPiece::node_position(const Scene& scene, const Vector& q, double u) const {
  const Anchor node = anchor(u);
  if (node.body < 0) return loop->at(from_arc + u * (to_arc - from_arc));
  return scene.outlines[body].wet_point(node.material).position(q);
}

std::vector<Contour> fluid_contours(const Scene& scene) {
  std::vector<Contour> contours;
  contours.reserve(scene.domain.loops.size() + scene.outlines.size());
  for (int loop = 0; loop < length_of(scene.domain.loops); ++loop) contours.push_back(notched_loop(scene, loop));
  for (int body = 0; body < length_of(scene.outlines); ++body) {
    if (!scene.outlines[body].root) append_outline(scene, body, contours.emplace_back());
  }
  return contours;
}

}  // namespace rodfsi
