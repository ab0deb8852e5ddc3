#include "fluid/boundary_conditions.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/quadrature.h"
#include "geometry/free_motions.h"

namespace rodfsi {
namespace {

/// Whether a node may move along one direction only.
bool is_guided(BoundaryKind kind) {
  return kind == BoundaryKind::slip || kind == BoundaryKind::parallel;
}

/// A thin cell, or one that holds many pores, is far stiffer than others. These even out the matrix's diagonal.
Vector relative_units(const Mesh& mesh, const Space& space, const FluidSettings& fluid) {
  constexpr double usual_aspect = 20;
  constexpr double usual_pores = 1e3;
  Vector units = Vector::Ones(space.dofs);
  for (int cell = 0; cell < length_of(mesh.triangles) && (fluid.permeability || !mesh.slices.empty()); ++cell) {
    const auto [a, b, c] = mesh.born.corners_of(mesh.triangles[cell]);
    const double area = cross(b - a, c - a) / 2;
    const double aspect = ((b - a).squaredNorm() + (c - a).squaredNorm()) / area;
    const double permeability = fluid.permeability ? fluid.permeability->peek(Arguments::at((a + b + c) / 3)) : 0;
    const double friction = permeability > 0 ? area / permeability / usual_pores : 0;
    for (int k = 0; k < space.nodes_per_cell; ++k) {
      const int node = space.cells[cell][k];
      auto of_velocity = units.segment<2>(space.velocity_dof[node]);
      of_velocity = of_velocity.cwiseMin(1 / std::sqrt(std::max(aspect / usual_aspect, friction)));
      if (k < 3) units[space.pressure_dof[node]] = std::max(units[space.pressure_dof[node]], std::sqrt(friction));
    }
  }
  return units;
}

}  // namespace

BoundaryConditions::BoundaryConditions(const Scene& scene, const Mesh& mesh, const Space& space,
                                       const FluidSettings& fluid)
    : domain_(&scene.domain),
      bumps_(scene.domain, mesh, space),
      free_values_(space.dofs),
      level_matters_(scene.can_change_area()),
      resting_{0, scene.domain.is_bounded() ? mesh.born.vertices.front() : Vec2::Zero(),
               hydrostatic_gradient(scene, fluid)} {
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (mesh.is_seam(k)) continue;
    // At the foot of a seam the boundary goes on from the other side.
    const int next = mesh.is_seam(edge.next) ? mesh.edges[mesh.twins[edge.next]].next : edge.next;
    if (mesh.edges[next].start.body >= 0) {
      wet_dofs_.push_back(space.velocity_dof[next]);
    } else {
      add_vertex(mesh, space, k, next);
    }
    if (!space.is_quadratic()) continue;
    if (edge.body >= 0) {
      wet_dofs_.push_back(space.velocity_dof[space.edge_middle[k]]);
    } else {
      wall_nodes_.push_back({space.velocity_dof[space.edge_middle[k]], edge.boundary,
                             domain_->boundaries[edge.boundary].kind, mesh.born.middles[k] - mesh.shift(k)});
    }
  }
  add_shares(mesh, space);
  add_parts_of_holes();
  number_unknowns(mesh, space, fluid);
  if (scene.is_held_in_plane()) free_far_velocity();
}

void BoundaryConditions::add_vertex(const Mesh& mesh, const Space& space, int before, int edge) {
  const int first = mesh.edges[before].boundary;
  const int second = mesh.edges[edge].boundary;
  const Vec2& here = mesh.born.vertices[edge];
  WallNode node{space.velocity_dof[edge], std::max(first, second), BoundaryKind::wall,
                here - mesh.shift(second >= first ? edge : before)};
  if (first >= 0 && second >= 0) {  // or else it is a corner of a root
    const BoundaryKind first_kind = domain_->boundaries[first].kind;
    const BoundaryKind second_kind = domain_->boundaries[second].kind;
    std::tie(node.kind, node.boundary) = std::min(std::pair(first_kind, first), std::pair(second_kind, second));
    const Vec2 arriving =
        3 * mesh.born.vertices[mesh.edges[before].next] - 4 * mesh.born.middles[before] + mesh.born.vertices[before];
    const Vec2 leaving = 4 * mesh.born.middles[edge] - 3 * here - mesh.born.vertices[mesh.edges[edge].next];
    const bool both_guide = first_kind == second_kind && is_guided(first_kind);
    if (both_guide && std::abs(angle_between(arriving, leaving)) > corner_angle) node.kind = BoundaryKind::wall;
  }
  node.is_foot = bumps_.has_foot(edge);
  wall_nodes_.push_back(node);
  if (const int twin = mesh.edges[before].next; twin != edge) {
    node.dof = space.velocity_dof[twin];
    wall_nodes_.push_back(node);
  }
}

void BoundaryConditions::add_shares(const Mesh& mesh, const Space& space) {
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.body >= 0 || mesh.is_seam(k)) continue;
    const Vec2& from = mesh.born.vertices[k];
    const Vec2& to = mesh.born.vertices[edge.next];
    const std::array<Vec2, 3> along = shares_of_edge(from, mesh.born.middles[k], to, space.is_quadratic());
    const auto add = [&](int node, const Vec2& position, const Vec2& share) {
      shares_.push_back({space.velocity_dof[node], edge.boundary, position - mesh.shift(k), -perp(share)});
    };
    add(k, from, along[0]);
    if (space.is_quadratic()) add(space.edge_middle[k], mesh.born.middles[k], along[1]);
    add(edge.next, to, along[2]);
    if (!space.is_quadratic() || domain_->boundaries[edge.boundary].kind != BoundaryKind::velocity) continue;
    const auto own = std::span(shares_).last(3);
    inlets_.push_back(
        {edge.boundary, {own[0].dof, own[1].dof, own[2].dof}, {own[0].position, own[1].position, own[2].position}});
  }
}

void BoundaryConditions::add_parts_of_holes() {
  for (const Loop& loop : std::span(domain_->loops).subspan(1)) {
    const int count = length_of(loop.points());
    std::vector<int> starts;
    for (int k = 0; k < count; ++k) {
      if (loop.boundary_of(k) != loop.boundary_of((k + count - 1) % count)) starts.push_back(k);
    }
    // A uniform pressure pushes on a stretch as on its chord.
    for (int k = 0; k < length_of(starts); ++k) {
      const int boundary = loop.boundary_of(starts[k]);
      const Segment chord{loop.points()[starts[k]], loop.points()[starts[(k + 1) % starts.size()]]};
      if (domain_->boundaries[boundary].obstacle_center)
        parts_of_holes_.push_back({-1, boundary, chord.at(0.5), -perp(chord.to - chord.from)});
    }
  }
}

void BoundaryConditions::number_unknowns(const Mesh& mesh, const Space& space, const FluidSettings& fluid) {
  const double viscosity = fluid.viscosity;
  Vector unit = relative_units(mesh, space, fluid);  // zero where a value is not free
  for (const int dof : wet_dofs_) unit.segment<2>(dof).setZero();
  std::vector<BoundaryKind> kinds(space.dofs, BoundaryKind::open);
  for (const WallNode& node : wall_nodes_) {
    if (node.kind != BoundaryKind::open) unit.segment<2>(node.dof).setZero();
    kinds[node.dof] = node.kind;
  }
  // With these normals no fluid leaks through a curved slip wall.
  Vector normals = Vector::Zero(space.dofs);
  for (const Share& share : shares_) {
    if (domain_->boundaries[share.boundary].kind == kinds[share.dof]) normals.segment<2>(share.dof) += share.normal;
  }

  std::vector<int> original(space.dofs, -1);  // of a value on the far side of a seam
  for (int node = 0; node < length_of(space.originals); ++node) {
    const int first = space.originals[node];
    if (first == node) continue;
    normals.segment<2>(space.velocity_dof[first]) += normals.segment<2>(space.velocity_dof[node]);
    for (const int axis : {0, 1}) original[space.velocity_dof[node] + axis] = space.velocity_dof[first] + axis;
    if (node < length_of(space.pressure_dof)) original[space.pressure_dof[node]] = space.pressure_dof[first];
  }

  std::vector<double> area(mesh.born.vertices.size(), 0.0);
  for (const Triangle& t : mesh.triangles) {
    const auto at = [&](int k) { return mesh.born.vertices[t[k]]; };
    for (const int vertex : t) area[vertex] += cross(at(1) - at(0), at(2) - at(0)) / 6;
  }
  for (int vertex = 0; vertex < length_of(area); ++vertex)
    unit[space.pressure_dof[vertex]] *= viscosity / std::sqrt(area[vertex]);
  if (space.multiplier_dof >= 0)
    unit[space.multiplier_dof] =
        1 / (domain_->is_bounded() ? domain_->width() : std::sqrt(std::accumulate(area.begin(), area.end(), 0.0)));

  for (int dof = space.flux_dof; dof >= 0 && dof < space.dofs; ++dof) unit[dof] = viscosity / domain_->width();

  for (int dof = 0; dof < space.dofs; ++dof) {
    if (original[dof] >= 0) continue;
    if (is_guided(kinds[dof])) {
      const Vec2 normal = normals.segment<2>(dof).normalized();
      free_values_.set_free_along(dof, kinds[dof] == BoundaryKind::slip ? perp(normal) : normal);
    }
    if (unit[dof] != 0) free_values_.set_free(dof, unit[dof]);
  }
  for (int dof = 0; dof < space.dofs; ++dof) {
    if (original[dof] < 0) continue;
    free_values_.unknown[dof] = free_values_.unknown[original[dof]];
    free_values_.weight[dof] = free_values_.weight[original[dof]];
  }
}

void BoundaryConditions::free_far_velocity() {
  for (const WallNode& node : wall_nodes_) {
    if (!domain_->boundaries[node.boundary].is_far) continue;
    far_dof_ = node.dof;
    for (const int axis : {0, 1}) {
      free_values_.unknown[node.dof + axis] = free_values_.unknowns + axis;
      free_values_.weight[node.dof + axis] = 1;
    }
  }
  free_values_.unknowns += 2;
}

/// Nodal values miss the flow rate at a jump, and at a corner where a wall wins. The middle node makes up for that.
void BoundaryConditions::match_flow_rate(const Inlet& inlet, Instant t) {
  constexpr double negligible = 1e-6;
  const auto& [start, middle, end] = inlet.places;
  const std::array<Vec2, 3> shares = shares_of_edge(start, middle, end, true);
  double rate = 0;
  double gross = 0;
  for (int k = 0; k < 3; ++k) {
    rate += cross(free_values_.offset.segment<2>(inlet.dofs[k]), shares[k]);
    gross += free_values_.offset.segment<2>(inlet.dofs[k]).norm() * shares[k].norm();
  }
  const auto passing = [&](double u) {
    const Eigen::Vector3d slopes = edge_shapes(u, true)[1];
    const Vec2 place = on_edge(u, start, middle, end);
    const Vec2 along = slopes[1] * (middle - start) + slopes[2] * (end - start);
    const Vec2 velocity = domain_->boundaries[inlet.boundary].velocity.peek(Arguments::at(place, t));
    return Vec2(cross(velocity, along), velocity.dot(along));
  };
  const double missed = adaptive_integral(passing, negligible).x() - rate;
  if (std::abs(missed) > 100 * negligible * gross)
    free_values_.offset.segment<2>(inlet.dofs[1]) -= missed * perp(shares[1]) / shares[1].squaredNorm();
}

void BoundaryConditions::set_time(Instant t) {
  free_values_.offset.setZero();
  for (const WallNode& node : wall_nodes_) {
    if (node.kind != BoundaryKind::velocity) continue;
    free_values_.offset.segment<2>(node.dof) =
        domain_->boundaries[node.boundary].velocity(Arguments::at(node.position, t));
  }
  for (const Inlet& inlet : inlets_) match_flow_rate(inlet, t);

  resting_.level = resting_level(t);
  load_.setZero(free_values_.offset.size());
  for (const Share& share : shares_) {
    const Boundary& boundary = domain_->boundaries[share.boundary];
    if (!boundary.is_open()) continue;
    const double pressure = boundary.pressure(Arguments::at(share.position, t)) - hydrostatic(share.position);
    load_.segment<2>(share.dof) -= (pressure - resting_.level) * share.normal;
  }
}

double BoundaryConditions::resting_level(Instant t) const {
  for (const Share& share : shares_) {
    const Boundary& boundary = domain_->boundaries[share.boundary];
    if (boundary.is_open() && !level_matters_)
      return boundary.pressure.peek(Arguments::at(share.position, t)) - hydrostatic(share.position);
  }
  return 0;
}

std::vector<BoundaryTotals> BoundaryConditions::totals(const Vector& flow, const Vector& residual,
                                                       const Background& background) const {
  const RestingPressure& resting = background.resting;
  std::vector<BoundaryTotals> sums(domain_->boundaries.size());
  for (const Share& share : shares_) sums[share.boundary].flux += share.normal.dot(flow.segment<2>(share.dof));
  const auto add = [&](int boundary, const Vec2& position, const Vec2& force) {
    sums[boundary].force += force;
    sums[boundary].torque += cross(position - *domain_->boundaries[boundary].obstacle_center, force);
  };
  for (const WallNode& node : wall_nodes_) {
    if (domain_->boundaries[node.boundary].obstacle_center && !node.is_foot)
      add(node.boundary, node.position, -residual.segment<2>(node.dof));
  }
  for (const Share& share : shares_) {
    if (const std::optional<Vec2>& center = domain_->boundaries[share.boundary].obstacle_center)
      add(share.boundary, share.position, resting.gradient.dot(share.position - *center) * share.normal);
  }
  for (const Share& part : parts_of_holes_)
    add(part.boundary, part.position, resting.at(*domain_->boundaries[part.boundary].obstacle_center) * part.normal);
  bumps_.add_forces(flow, residual, background, sums);
  return sums;
}

}  // namespace rodfsi
