#include "coupling/media/wet_boundary.h"

#include <algorithm>

#include "core/threads.h"

namespace rodfsi {
namespace {

constexpr int items_per_thread = 512;

/// Widens a node's rows to hold these coordinates too.
void cover(WetNode& node, int first, Eigen::Index count) {
  const Eigen::Index end = std::max(node.first_coordinate + node.induced.cols(), first + count);
  node.first_coordinate = std::min(node.first_coordinate, first);
  node.induced.resize(2, end - node.first_coordinate);
}

}  // namespace

WetBoundary::WetBoundary(const Scene& scene, const Bodies& bodies, const Mesh& mesh, const Space& space)
    : mesh_(&mesh) {
  std::vector<int> node_at(mesh.edges.size(), on_wall);
  std::vector<int> previous(mesh.edges.size());
  std::vector<std::vector<int>> edges_of(bodies.size());
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    previous[edge.next] = k;
    if (edge.start.body >= 0)
      node_at[k] = add_node(*bodies[edge.start.body], edge.start.material, space.velocity_dof[k]);
    if (edge.body >= 0) edges_of[edge.body].push_back(k);
  }
  for (int k = 0; k < length_of(bodies); ++k) add_body(*bodies[k], scene.outlines[k].root, edges_of[k], node_at, space);
  add_outlets(previous);
  plain_.resize(points_.size());
  swept_.resize(slices_.size());
}

int WetBoundary::add_node(const Body& body, const MaterialPoint& material, int dof) {
  const WetPoint& point = points_.emplace_back(body.wet_point(material));
  nodes_.push_back({dof, point.first_coordinate(), ElementRows::Zero()});
  return length_of(nodes_) - 1;
}

void WetBoundary::add_body(const Body& body, const std::optional<Root>& root, const std::vector<int>& edges,
                           const std::vector<int>& node_at, const Space& space) {
  // A corner on the wall stands for the clamp, so that what the dry root sweeps comes out next to it.
  const double clamp = root ? root->s : 0;
  const auto s_at = [&](int vertex) {
    return node_at[vertex] == on_wall ? clamp : mesh_->edges[vertex].start.material.s;
  };
  std::vector<double> limits(edges.size());
  std::transform(edges.begin(), edges.end(), limits.begin(), s_at);
  limits = slice_limits(body, limits);
  const int first_slice = length_of(slices_);
  for (int k = 0; k + 1 < length_of(limits); ++k) slices_.emplace_back(body, limits[k], limits[k + 1]);
  const auto slice_at = [&](double s) {
    return first_slice + static_cast<int>(std::lower_bound(limits.begin(), limits.end(), s) - limits.begin());
  };

  for (const int k : edges) {
    const BoundaryEdge& edge = mesh_->edges[k];
    const int middle =
        space.is_quadratic() ? add_node(body, edge.middle.material, space.velocity_dof[space.edge_middle[k]]) : on_wall;
    const double from = s_at(k);
    const double to = s_at(edge.next);
    // Within one cross-section the velocity is linear, and the nodes have it exactly.
    if (from == to && !body.keeps_area()) continue;
    int first = body.station_at(std::min(from, to)).first;
    int last = body.station_at(std::max(from, to)).first;
    if (middle != on_wall) {
      first = std::min(first, points_[middle].first_coordinate());
      last = std::max(last, points_[middle].first_coordinate());
    }
    edges_.push_back({k, node_at[k], middle, node_at[edge.next], slice_at(std::min(from, to)),
                      slice_at(std::max(from, to)), to > from ? 1.0 : -1.0, first, Vector(last + 8 - first)});
  }
}

void WetBoundary::add_outlets(const std::vector<int>& previous) {
  for (int k = 0; k < length_of(edges_); ++k) {
    const Edge& edge = edges_[k];
    const int next = mesh_->edges[edge.index].next;
    if (edge.middle != on_wall) {
      outlets_.push_back({edge.middle, k, 1, edge.index, next, 2.0 / 3});
      continue;
    }
    const double share = edge.from == on_wall || edge.to == on_wall ? 1 : 0.5;
    if (edge.from != on_wall) outlets_.push_back({edge.from, k, share, previous[edge.index], next, 0.5});
    if (edge.to != on_wall) outlets_.push_back({edge.to, k, share, edge.index, mesh_->edges[next].next, 0.5});
  }
  for (const Outlet& outlet : outlets_)
    cover(nodes_[outlet.node], edges_[outlet.edge].first_coordinate, edges_[outlet.edge].missing_flux.size());
}

void WetBoundary::find_missing_flux(Edge& edge, const Vector& q, const MeshShape& shape) const {
  const auto at = [&](int coordinate) { return edge.missing_flux.segment<8>(coordinate - edge.first_coordinate); };
  edge.missing_flux.setZero();
  for (int k = edge.first_slice; k < edge.end_slice; ++k)
    at(slices_[k].first_coordinate()) += edge.direction * swept_[k].across + swept_[k].growth;

  // `along` is the integral of the node's shape function along the edge.
  const auto add = [&](int node, double spoke, const Vec2& along) {
    if (node == on_wall) return;
    at(points_[node].first_coordinate()) -= plain_[node].transpose() * perp(along);
    if (spoke != 0) at(points_[node].first_coordinate()) += spoke * swept_by_spoke(points_[node], plain_[node], q);
  };
  const Vec2& from = shape.vertices[edge.index];
  const Vec2& to = shape.vertices[mesh_->edges[edge.index].next];
  const std::array<Vec2, 3> along = shares_of_edge(from, shape.middles[edge.index], to, edge.middle != on_wall);
  add(edge.from, -1, along[0]);
  add(edge.middle, 0, along[1]);
  add(edge.to, 1, along[2]);
}

void WetBoundary::place(const Vector& q, const MeshShape& shape) {
  for_each_index(length_of(nodes_), items_per_thread, [&](int k) {
    WetNode& node = nodes_[k];
    node.induced.setZero();
    node.induced.middleCols<8>(points_[k].first_coordinate() - node.first_coordinate) = plain_[k] =
        points_[k].induced_velocity(q);
  });
  for_each_index(length_of(slices_), items_per_thread, [&](int k) { swept_[k] = slices_[k].swept(q); });
  for_each_index(length_of(edges_), items_per_thread, [&](int k) { find_missing_flux(edges_[k], q, shape); });
  for (const Outlet& outlet : outlets_) {
    const Edge& edge = edges_[outlet.edge];
    WetNode& node = nodes_[outlet.node];
    const Vec2 normal = outlet.weight * perp(shape.vertices[outlet.after] - shape.vertices[outlet.before]);
    node.induced.middleCols(edge.first_coordinate - node.first_coordinate, edge.missing_flux.size()).noalias() +=
        outlet.share / normal.squaredNorm() * normal * edge.missing_flux.transpose();
  }
}

Vector WetBoundary::added_forces(const Vector& residual, Eigen::Index coordinates) const {
  Vector forces = Vector::Zero(coordinates);
  for (int k = 0; k < length_of(nodes_); ++k) {
    const WetNode& node = nodes_[k];
    forces.segment(node.first_coordinate, node.induced.cols()) +=
        node.induced.transpose().lazyProduct(residual.segment<2>(node.dof));
    forces.segment<8>(points_[k].first_coordinate()) -= plain_[k].transpose() * residual.segment<2>(node.dof);
  }
  return forces;
}

}  // namespace rodfsi
