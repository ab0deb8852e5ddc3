#include "fluid/boundary_conditions.h"

#include <tuple>

namespace rodfsi {
namespace {

constexpr double slip_corner_angle = 10 * degree;

}  // namespace

BoundaryConditions::BoundaryConditions(const Scene& scene, const Mesh& mesh, const Space& space, double viscosity)
    : domain_(&scene.domain), free_values_(space.dofs) {
  const auto add_wet = [&](int node, const Anchor& anchor) {
    wet_nodes_.push_back({space.velocity_dof[node], WetPoint(scene.rods[anchor.rod], anchor.material)});
  };
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (const Anchor& anchor = mesh.edges[edge.next].start; anchor.rod >= 0) {
      add_wet(edge.next, anchor);
    } else {
      add_vertex(mesh, space, k, edge.next);
    }
    if (!space.is_quadratic()) continue;
    if (edge.rod >= 0) {
      add_wet(space.edge_middle[k], edge.middle);
    } else {
      wall_nodes_.push_back({space.velocity_dof[space.edge_middle[k]], edge.boundary,
                             domain_->boundaries[edge.boundary].kind, mesh.born.middles[k]});
    }
  }
  add_shares(mesh, space);
  number_unknowns(mesh, space, viscosity);
}

void BoundaryConditions::add_vertex(const Mesh& mesh, const Space& space, int before, int edge) {
  const int first = mesh.edges[before].boundary;
  const int second = mesh.edges[edge].boundary;
  const Vec2& here = mesh.born.vertices[edge];
  WallNode node{space.velocity_dof[edge], std::max(first, second), BoundaryKind::wall, here};
  if (first >= 0 && second >= 0) {  // or else it is a corner of a root
    const BoundaryKind first_kind = domain_->boundaries[first].kind;
    const BoundaryKind second_kind = domain_->boundaries[second].kind;
    std::tie(node.kind, node.boundary) = std::min(std::pair(first_kind, first), std::pair(second_kind, second));
    const Vec2 arriving = 3 * here - 4 * mesh.born.middles[before] + mesh.born.vertices[before];
    const Vec2 leaving = 4 * mesh.born.middles[edge] - 3 * here - mesh.born.vertices[mesh.edges[edge].next];
    const bool both_slip = first_kind == BoundaryKind::slip && second_kind == BoundaryKind::slip;
    if (both_slip && std::abs(angle_between(arriving, leaving)) > slip_corner_angle) node.kind = BoundaryKind::wall;
  }
  wall_nodes_.push_back(node);
}

void BoundaryConditions::add_shares(const Mesh& mesh, const Space& space) {
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.rod >= 0) continue;
    const Vec2& from = mesh.born.vertices[k];
    const Vec2& to = mesh.born.vertices[edge.next];
    const Vec2 chord = to - from;
    const auto add = [&](int node, const Vec2& position, const Vec2& along) {
      shares_.push_back({space.velocity_dof[node], edge.boundary, position, -perp(along)});
    };
    if (space.is_quadratic()) {
      const Vec2& middle = mesh.born.middles[k];
      add(k, from, 2 * (middle - from) / 3 - chord / 6);
      add(space.edge_middle[k], middle, 2 * chord / 3);
      add(edge.next, to, 2 * (to - middle) / 3 - chord / 6);
    } else {
      add(k, from, chord / 2);
      add(edge.next, to, chord / 2);
    }
  }
}

void BoundaryConditions::number_unknowns(const Mesh& mesh, const Space& space, double viscosity) {
  Vector unit = Vector::Ones(space.dofs);  // zero where a value is not free
  for (const WetNode& node : wet_nodes_) unit.segment<2>(node.dof).setZero();
  std::vector<bool> slips(space.dofs, false);
  for (const WallNode& node : wall_nodes_) {
    if (node.kind != BoundaryKind::open) unit.segment<2>(node.dof).setZero();
    slips[node.dof] = node.kind == BoundaryKind::slip;
  }
  // With these normals no fluid leaks through a curved slip wall.
  Vector normals = Vector::Zero(space.dofs);
  for (const Share& share : shares_) {
    if (domain_->boundaries[share.boundary].kind == BoundaryKind::slip) normals.segment<2>(share.dof) += share.normal;
  }

  std::vector<double> area(mesh.born.vertices.size(), 0.0);
  for (const Triangle& t : mesh.triangles) {
    const auto at = [&](int k) { return mesh.born.vertices[t[k]]; };
    for (const int vertex : t) area[vertex] += cross(at(1) - at(0), at(2) - at(0)) / 6;
  }
  for (int vertex = 0; vertex < length_of(area); ++vertex)
    unit[space.pressure_dof[vertex]] = viscosity / std::sqrt(area[vertex]);
  if (space.multiplier_dof >= 0) unit[space.multiplier_dof] = 1 / domain_->width();

  for (int dof = 0; dof < space.dofs; ++dof) {
    if (slips[dof]) free_values_.set_free_along(dof, perp(normals.segment<2>(dof)).normalized());
    if (unit[dof] != 0) free_values_.set_free(dof, unit[dof]);
  }
}

void BoundaryConditions::set_time(double t) {
  for (const WallNode& node : wall_nodes_) {
    if (node.kind != BoundaryKind::velocity) continue;
    free_values_.offset.segment<2>(node.dof) =
        domain_->boundaries[node.boundary].velocity(Arguments::at(node.position, t));
  }
}

Vector BoundaryConditions::load(double t) const {
  Vector forces = Vector::Zero(free_values_.offset.size());
  for (const Share& share : shares_) {
    forces.segment<2>(share.dof) -=
        domain_->boundaries[share.boundary].pressure(Arguments::at(share.position, t)) * share.normal;
  }
  return forces;
}

std::vector<BoundaryTotals> BoundaryConditions::totals(const Vector& flow, const Vector& residual) const {
  std::vector<BoundaryTotals> sums(domain_->boundaries.size());
  for (const Share& share : shares_) sums[share.boundary].flux += share.normal.dot(flow.segment<2>(share.dof));
  for (const WallNode& node : wall_nodes_) {
    const std::optional<Vec2>& center = domain_->boundaries[node.boundary].obstacle_center;
    if (!center) continue;
    const Vec2 force = -residual.segment<2>(node.dof);
    sums[node.boundary].force += force;
    sums[node.boundary].torque += cross(node.position - *center, force);
  }
  return sums;
}

}  // namespace rodfsi
