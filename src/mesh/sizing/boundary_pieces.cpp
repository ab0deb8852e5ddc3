#include "mesh/sizing/boundary_pieces.h"

#include <algorithm>
#include <map>
#include <set>

namespace rodfsi {
namespace {

/// Follows the boundary along each wall or rim to the next root, along that rod's strand, and on from where it returns.
class Tracer {
 public:
  Tracer(const Scene& scene, const Loop& outer) : scene_(scene), outer_(outer) {
    for (int body = 0; body < length_of(scene.outlines); ++body) {
      for (int k = 0; k < length_of(scene.outlines[body].roots); ++k) {
        const Root& root = scene.outlines[body].roots[k];
        departures_[ground_of(root)].emplace(arc_on_ground(root, root.leaves), Departure(body, k));
      }
    }
  }

  std::vector<Contour> trace() {
    for (int loop = 0; loop < length_of(scene_.domain.loops); ++loop) trace_ground({-1, loop});
    for (int body = 0; body < length_of(scene_.outlines); ++body) {
      const MovingOutline& outline = scene_.outlines[body];
      if (outline.rim) {
        trace_ground({body, 0});
      } else if (outline.roots.empty()) {
        for (const Strand strand : strands_of(outline.pieces)) append_strand(body, strand, contours_.emplace_back());
      }
    }
    return std::move(contours_);
  }

 private:
  using Ground = std::pair<int, int>;     ///< a rigid body and 0, or -1 and a loop
  using Departure = std::pair<int, int>;  ///< a rod, and one of its roots

  static Ground ground_of(const Root& root) { return {root.host, root.loop}; }

  [[nodiscard]] const Loop& loop_of(const Ground& ground) const {
    if (ground.first >= 0) return *scene_.outlines[ground.first].rim;
    return ground.second == 0 ? outer_ : scene_.domain.loops[ground.second];
  }

  [[nodiscard]] double arc_on_ground(const Root& root, double arc) const {
    if (scene_.domain.is_bounded() || ground_of(root) != Ground(-1, 0)) return arc;
    return outer_.nearest(scene_.domain.loops.front().at(arc)).arc;
  }

  static void append_strand(int body, Strand strand, Contour& contour) {
    for (const OutlinePiece& piece : strand) contour.push_back({.body = body, .outline = &piece});
  }

  void append_ground(const Ground& ground, double from, double to, Contour& contour) const {
    const Loop& loop = loop_of(ground);
    const std::vector<double> arcs = loop.breaks(from, to);
    for (int k = 0; k + 1 < length_of(arcs); ++k) {
      if (arcs[k + 1] - arcs[k] < 1e-9 * loop.length()) continue;
      const int boundary = ground.first >= 0 ? -1 : loop.boundary_of(loop.segment_at((arcs[k] + arcs[k + 1]) / 2));
      contour.push_back(
          {.body = ground.first, .boundary = boundary, .loop = &loop, .from_arc = arcs[k], .to_arc = arcs[k + 1]});
    }
  }

  void trace_ground(const Ground& ground) {
    if (!departures_.contains(ground))
      return append_ground(ground, 0, loop_of(ground).length(), contours_.emplace_back());
    for (const auto& [arc, first] : departures_.at(ground)) {
      Contour contour;
      for (Departure next = first; done_.insert(next).second;) next = go_on(next, contour);
      if (!contour.empty()) contours_.push_back(std::move(contour));
    }
  }

  Departure go_on(const Departure& from, Contour& contour) const {
    const auto [body, k] = from;
    const MovingOutline& outline = scene_.outlines[body];
    const Root& leaves = outline.roots[k];
    const Root& returns = outline.roots[(k + 1) % outline.roots.size()];
    const std::size_t first = contour.size();
    append_strand(body, strands_of(outline.pieces)[k], contour);
    contour[first].leaves = &leaves;
    contour[first].loop = &loop_of(ground_of(leaves));
    contour[first].from_arc = arc_on_ground(leaves, leaves.leaves);
    contour.back().returns = &returns;

    const Ground ground = ground_of(returns);
    const double arc = arc_on_ground(returns, returns.returns);
    const std::map<double, Departure>& along = departures_.at(ground);
    const auto& [next_arc, next] = *(along.upper_bound(arc) == along.end() ? along.begin() : along.upper_bound(arc));
    append_ground(ground, arc, arc + loop_of(ground).wrapped(next_arc - arc), contour);
    return next;
  }

  const Scene& scene_;
  const Loop& outer_;
  std::map<Ground, std::map<double, Departure>> departures_;  ///< by arc length
  std::set<Departure> done_;
  std::vector<Contour> contours_;
};

}  // namespace

Vec2 BoundaryPiece::position(const Scene& scene, const Vector& q, double u) const {
  if (body < 0) return on_loop(u);
  return scene.outlines[body].wet_point(outline != nullptr ? outline->at(u) : rigid_point(on_loop(u))).position(q);
}

Anchor BoundaryPiece::anchor(double u) const {
  const bool is_corner = u == 0 && leaves != nullptr;
  if (outline != nullptr && !is_corner) return {body, outline->node(u)};
  const int owner = is_corner ? leaves->host : body;
  return owner < 0 ? Anchor() : Anchor{owner, rigid_point(on_loop(u))};
}

Vec2 BoundaryPiece::node_position(const Scene& scene, const Vector& q, double u) const {
  const Anchor node = anchor(u);
  return node.body < 0 ? on_loop(u) : scene.outlines[node.body].wet_point(node.material).position(q);
}

std::vector<Contour> fluid_contours(const Scene& scene, const Loop& outer) {
  return Tracer(scene, outer).trace();
}

}  // namespace rodfsi
