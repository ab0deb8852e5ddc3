#include "fluid/bumps.h"

#include <algorithm>

namespace rodfsi {

Bumps::Bumps(const Domain& domain, const Mesh& mesh, const Space& space) {
  const auto is_obstacle = [&](int boundary) { return domain.boundaries[boundary].obstacle_center.has_value(); };
  const auto shares = [&](int k) {
    return shares_of_edge(mesh.born.vertices[k], mesh.born.middles[k], mesh.born.vertices[mesh.edges[k].next],
                          space.is_quadratic());
  };
  std::vector<int> arriving;  // the edges that end where a wall and an obstacle meet
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& next = mesh.edges[mesh.edges[k].next];
    if (mesh.edges[k].body < 0 && next.body < 0 && is_obstacle(mesh.edges[k].boundary) != is_obstacle(next.boundary))
      arriving.push_back(k);
  }
  if (arriving.empty()) return;
  is_foot_.assign(mesh.edges.size(), false);
  const auto foot_at = [&](const Vec2& place) {
    const auto distance = [&](int k) {
      const Vec2 apart = mesh.born.vertices[mesh.edges[k].next] - place;
      return (apart - mesh.lattice.nearest(apart)).squaredNorm();
    };
    const int before =
        *std::min_element(arriving.begin(), arriving.end(), [&](int a, int b) { return distance(a) < distance(b); });
    const int vertex = mesh.edges[before].next;
    is_foot_[vertex] = true;
    Foot foot{space.velocity_dof[vertex], space.pressure_dof[vertex], place, -perp(shares(vertex)[0]),
              -perp(shares(before)[2])};
    if (is_obstacle(mesh.edges[before].boundary)) std::swap(foot.on_bump, foot.on_wall);
    return foot;
  };

  const Loop& outer = domain.loops.front();
  const int count = length_of(outer.points());
  for (int first = 0; first < count; ++first) {
    const int boundary = outer.boundary_of(first);
    const std::optional<Vec2>& center = domain.boundaries[boundary].obstacle_center;
    if (!center || outer.boundary_of((first + count - 1) % count) == boundary) continue;
    int end = first;
    while (outer.boundary_of(end) == boundary) end = (end + 1) % count;
    bumps_.push_back({boundary, *center, {foot_at(outer.points()[first]), foot_at(outer.points()[end])}});
  }
}

void Bumps::add_forces(const Vector& flow, const Vector& residual, const Background& background,
                       std::vector<BoundaryTotals>& totals) const {
  for (const auto& [boundary, center, feet] : bumps_) {
    BoundaryTotals& sum = totals[boundary];
    const Segment base{feet[0].position, feet[1].position};
    const Vec2 across = perp(base.to - base.from);
    for (const int k : {0, 1}) {
      const Foot& foot = feet[k];
      const double pressure = flow[foot.pressure_dof] + background.ambient.pressure(foot.position, background.t);
      const Vec2 viscous = -residual.segment<2>(foot.velocity_dof) - pressure * (foot.on_bump + foot.on_wall);
      const double share = foot.on_bump.norm() / (foot.on_bump.norm() + foot.on_wall.norm());
      const Vec2 on_foot = pressure * foot.on_bump + share * viscous;
      // A pressure that is linear along the base acts as two halves, at the thirds.
      const Vec2 on_base = (pressure + background.resting.gradient.dot(foot.position - center)) / 2 * across;
      sum.force += on_foot + on_base;
      sum.torque += cross(foot.position - center, on_foot) + cross(base.at((k + 1) / 3.0) - center, on_base);
    }
  }
}

}  // namespace rodfsi
