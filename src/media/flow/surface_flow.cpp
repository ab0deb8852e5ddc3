#include "media/flow/surface_flow.h"

#include <map>

#include "core/quadrature.h"

namespace rodfsi {
namespace {

constexpr int none = -1;

}  // namespace

SurfaceFlow::SurfaceFlow(const Scene& scene, const Mesh& mesh, const Space& space, const Ambient& ambient)
    : scene_(&scene), space_(&space), ambient_(&ambient) {
  std::vector<int> previous(mesh.edges.size());
  for (int k = 0; k < length_of(mesh.edges); ++k) previous[mesh.edges[k].next] = k;
  const auto slips = [&](int k) {
    return mesh.edges[k].body >= 0 && !scene.outlines[mesh.edges[k].body].slip.is_zero();
  };
  const auto is_obstacle = [&](int k) {
    return mesh.edges[k].body < 0 && scene.domain.boundaries[mesh.edges[k].boundary].obstacle_center;
  };
  std::map<int, int> known;
  const auto node = [&](int index, int slipping_body) {
    const auto [found, is_new] = known.emplace(index, length_of(nodes_));
    if (is_new) nodes_.push_back({index, slipping_body});
    return found->second;
  };
  // The corner of a root stays with the rod.
  const auto vertex = [&](int k) { return node(k, slips(k) && slips(previous[k]) ? mesh.edges[k].body : none); };
  const auto place_of = [](const Anchor& anchor) { return Vec2(anchor.material.along, anchor.material.across); };
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    // The foot of a bump needs the traction on both its edges.
    const bool disturbs = edge.body >= 0 || is_obstacle(k) || is_obstacle(previous[k]) || is_obstacle(edge.next);
    if (!slips(k) && (!disturbs || ambient.is_zero())) continue;
    const int body = slips(k) ? edge.body : none;
    const int first = vertex(k);
    edges_.push_back({{first, space.is_quadratic() ? node(space.edge_middle[k], body) : first, vertex(edge.next)},
                      body,
                      {place_of(edge.start), place_of(edge.middle), place_of(mesh.edges[edge.next].start)}});
  }
}

/// A node gets a weighted mean and not the value at its place, so a jump counts the same wherever the nodes lie.
void SurfaceFlow::add_slip(const Edge& edge, double length, Instant t) {
  const auto shapes = [&](double u) { return edge_shapes(u, space_->is_quadratic())[0]; };
  const auto slip = [&](double u) {
    const Vec2 place = on_edge(u, edge.material[0], edge.material[1], edge.material[2]);
    return scene_->outlines[edge.slipping_body].slip_at(rigid_point(place), t);
  };
  const Eigen::Vector3d passing =
      adaptive_integral([&](double u) -> Eigen::Vector3d { return slip(u) * shapes(u); }, 1e-4);
  const Eigen::Vector3d whole = (shapes(0) + 4 * shapes(0.5) + shapes(1)) / 6;
  for (int k = 0; k < 3; ++k) {
    nodes_[edge.nodes[k]].passing += length * passing[k];
    nodes_[edge.nodes[k]].length += length * whole[k];
  }
}

void SurfaceFlow::place(const std::vector<Vec2>& positions, Instant t, Vector& prescribed, Vector& load) {
  for (Node& node : nodes_) node = {node.index, node.slipping_body};
  for (const Edge& edge : edges_) {
    const auto at = [&](int k) { return positions[nodes_[edge.nodes[k]].index]; };
    const std::array<Vec2, 3> shares = shares_of_edge(at(0), at(1), at(2), space_->is_quadratic());
    for (int k = 0; k < 3; ++k) nodes_[edge.nodes[k]].along += shares[k];
    if (edge.slipping_body != none) add_slip(edge, (at(2) - at(0)).norm(), t);
  }
  for (Node& node : nodes_) {
    const int dof = space_->velocity_dof[node.index];
    // Along this direction no fluid passes the outline.
    if (node.slipping_body != none) node.slip = node.passing / node.length * node.along.normalized();
    prescribed.segment<2>(dof) += node.slip;
    if (ambient_->is_zero()) continue;
    prescribed.segment<2>(dof) -= ambient_->velocity(positions[node.index], t);
    load.segment<2>(dof) += ambient_->stress(positions[node.index], t) * perp(node.along);
  }
}

std::vector<double> SurfaceFlow::slip_powers(const Vector& residual) const {
  std::vector<double> powers;
  for (const Node& node : nodes_) {
    if (node.slipping_body == none) continue;
    powers.resize(scene_->outlines.size());
    powers[node.slipping_body] += node.slip.dot(residual.segment<2>(space_->velocity_dof[node.index]));
  }
  return powers;
}

}  // namespace rodfsi
