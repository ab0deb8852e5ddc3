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
    const Domain& domain = scene_.domain;
    for (int wall = 0; wall < 2 && domain.strip; ++wall) trace_ground({-1, 0, wall});
    for (int loop = domain.is_periodic() ? 1 : 0; loop < length_of(domain.loops); ++loop) trace_ground({-1, loop});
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
  /// What rods grow from: a rigid body, or a loop, or one of the endless walls of a strip.
  struct Ground {
    int host;
    int loop;
    int wall = -1;

    bool operator<(const Ground& other) const {
      return std::tie(host, loop, wall) < std::tie(other.host, other.loop, other.wall);
    }
    [[nodiscard]] bool is_outer() const { return host < 0 && loop == 0; }
  };
  using Departure = std::pair<int, int>;  ///< a rod, and one of its roots

  [[nodiscard]] Ground ground_of(const Root& root) const {
    const std::optional<Strip>& strip = scene_.domain.strip;
    return {root.host, root.loop, strip && root.host < 0 && root.loop == 0 ? strip->wall_at(root.leaves) : -1};
  }

  [[nodiscard]] const Loop& loop_of(const Ground& ground) const {
    if (ground.host >= 0) return *scene_.outlines[ground.host].rim;
    return ground.is_outer() && ground.wall < 0 ? outer_ : scene_.domain.ground(ground.loop);
  }

  /// Once round.
  [[nodiscard]] Strip::Stretch lap_of(const Ground& ground) const {
    const std::optional<Strip>& strip = scene_.domain.strip;
    return strip && ground.wall >= 0 ? strip->wall(ground.wall) : Strip::Stretch{0, loop_of(ground).length(), {0, 0}};
  }

  [[nodiscard]] double arc_on_ground(const Root& root, double arc) const {
    const Ground ground = ground_of(root);
    if (ground.wall >= 0) return arc - lap_of(ground).laps_to(arc) * lap_of(ground).length;
    if (scene_.domain.is_bounded() || !ground.is_outer()) return arc;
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
      const double middle = (arcs[k] + arcs[k + 1]) / 2;
      const int boundary = ground.host >= 0 ? -1 : loop.boundary_of(loop.segment_at(middle));
      const double back = ground.wall >= 0 ? lap_of(ground).laps_to(middle) * lap_of(ground).length : 0;
      contour.push_back({.body = ground.host,
                         .boundary = boundary,
                         .loop = &loop,
                         .from_arc = arcs[k] - back,
                         .to_arc = arcs[k + 1] - back});
    }
  }

  void trace_ground(const Ground& ground) {
    const Strip::Stretch lap = lap_of(ground);
    if (!departures_.contains(ground))
      return append_ground(ground, lap.from, lap.from + lap.length, contours_.emplace_back());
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
    append_ground(ground, arc, arc + (next_arc - arc + (next_arc < arc ? lap_of(ground).length : 0)), contour);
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
  if (body < 0) return on_loop(u) + shift;
  return scene.outlines[body].wet_point(outline != nullptr ? outline->at(u) : rigid_point(on_loop(u))).position(q) +
         shift;
}

Anchor BoundaryPiece::anchor(double u) const {
  const bool is_corner = u == 0 && leaves != nullptr;
  if (outline != nullptr && !is_corner) return {body, outline->node(u)};
  const int owner = is_corner ? leaves->host : body;
  return owner < 0 ? Anchor() : Anchor{owner, rigid_point(on_loop(u))};
}

Vec2 BoundaryPiece::node_position(const Scene& scene, const Vector& q, double u) const {
  const Anchor node = anchor(u);
  if (node.body >= 0) return scene.outlines[node.body].wet_point(node.material).position(q) + shift;
  return on_loop(u) + scene.domain.lattice.nearest(position(scene, q, u) - on_loop(u));
}

std::vector<Contour> fluid_contours(const Scene& scene, const Loop& outer) {
  return Tracer(scene, outer).trace();
}

Vec2 line_up(Contour& contour, const Scene& scene, const Vector& q) {
  if (!scene.domain.is_periodic()) return Vec2::Zero();
  const auto gap = [&](const BoundaryPiece& before, const BoundaryPiece& after) {
    return scene.domain.lattice.nearest(before.position(scene, q, 1) - after.position(scene, q, 0));
  };
  for (int k = 1; k < length_of(contour); ++k) contour[k].shift += gap(contour[k - 1], contour[k]);
  return gap(contour.back(), contour.front());
}

}  // namespace rodfsi
