#include "transport/tracers/recent_flow.h"

#include "core/time/lagrange.h"
#include "fluid/cell.h"
#include "fluid/flow_field.h"

namespace rodfsi {

namespace {

constexpr int longest_walk = 200;
constexpr double edge_tolerance = 1e-9;
/// Of a cell. A point right on a wall would never get off it.
constexpr double inset = 1e-3;

Eigen::Vector3d barycentric(const Vec2& place) {
  return {1 - place.x() - place.y(), place.x(), place.y()};
}

}  // namespace

void RecentFlow::serialize(Archive& archive) {
  archive.section("recent flow", levels_);
}

void RecentFlow::require_fit(const Mesh& mesh, Eigen::Index coordinates) const {
  const std::size_t vertices = mesh.born.vertices.size();
  const std::size_t edges = (3 * mesh.triangles.size() + mesh.edges.size()) / 2;
  const auto fits = [&](const Level& level) {
    const std::size_t nodes = level.velocity.size();
    return level.q.size() == coordinates && (nodes == 0 || nodes == vertices || nodes == vertices + edges);
  };
  require_sound(
      !levels_.empty() && levels_.size() <= most_field_levels && std::all_of(levels_.begin(), levels_.end(), fits),
      "its tracers do not fit the mesh");
}

void RecentFlow::start(const RunContext& run, const FlowGrid& grid) {
  domain_ = &run.scene.domain;
  order_ = run.order;
  if (levels_.empty()) levels_.push_back({.q = run.scene.initial});
  for (Level& level : levels_) {
    level.positions = nodes_at(grid, level.q);
    if (level.velocity.size() != level.positions.size()) level.velocity.clear();
  }
  neighbours_ = neighbours_of(grid.mesh);
}

void RecentFlow::change_mesh(const FlowGrid& from, const FlowGrid& to) {
  carry_levels(levels_, from, to, [&](Level& level, const MeshShape& shape, const FlowSampler& old) {
    level.positions = to.space.node_positions(shape);
    if (level.velocity.empty()) return;
    Vector flow = Vector::Zero(from.space.dofs);
    for (int node = 0; node < length_of(level.velocity); ++node)
      flow.segment<2>(from.space.velocity_dof[node]) = level.velocity[node];
    level.velocity = velocities_of(to.space, old.transfer(flow, to.space, shape));
  });
  neighbours_ = neighbours_of(to.mesh);
}

void RecentFlow::attempt(const FlowStep& step) {
  CarryingFlow flow(step);
  tried_ = levels_;
  // In a scheme of first order a flow holds for the whole of its step.
  if (step.step.is_first() || order_ == 1) tried_.front().velocity.clear();
  tried_.commit(step.step, {step.step.to, step.q, std::move(flow.velocity), std::move(flow.positions)},
                std::min(most_field_levels, order_ + 1));
  position_levels_ = even_levels(tried_);
  velocity_levels_ = 1;
  while (velocity_levels_ < position_levels_ && !tried_[velocity_levels_].velocity.empty()) ++velocity_levels_;

  for (int k = 0; k < 3; ++k) {
    const Blend blend = blend_at(k / 2.0);
    const auto mix = [&](std::vector<Vec2> Level::*part, const std::array<double, most_field_levels>& weights) {
      std::vector<Vec2> sum(tried_.front().positions.size(), Vec2::Zero());
      for (int level = 0; level < most_field_levels; ++level) {
        for (std::size_t node = 0; node < sum.size() && weights[level] != 0; ++node)
          sum[node] += weights[level] * (tried_[level].*part)[node];
      }
      return sum;
    };
    usual_[k].positions = mix(&Level::positions, blend.of_positions);
    usual_[k].velocity = mix(&Level::velocity, blend.of_velocities);
    patches_[k].resize(step.background.ambient.is_zero() ? neighbours_.size() : 0);
    for (int cell = 0; cell < length_of(patches_[k]); ++cell)
      patches_[k][cell] = patch_of(step.grid.space, usual_[k], cell);
  }
}

RecentFlow::Patch RecentFlow::patch_of(const Space& space, const CarryingFlow& flow, int cell) const {
  const Space::CellNodes& nodes = space.cells[cell];
  const auto x = [&](int k) { return flow.positions[nodes[k]]; };
  const auto u = [&](int k) { return flow.velocity[nodes[k]]; };
  Patch patch{x(0), (Mat2() << x(1) - x(0), x(2) - x(0)).finished().inverse(), -edge_tolerance};
  std::array<Vec2, 3> bulges{Vec2::Zero(), Vec2::Zero(), Vec2::Zero()};
  for (int k = 0; k < 3; ++k) {
    if (neighbours_[cell][k].cell < 0) patch.margin = std::max(patch.margin, 2 * inset);
    if (!space.is_quadratic()) continue;
    const int next = (k + 1) % 3;
    bulges[k] = 4 * u(3 + k) - 2 * (u(k) + u(next));
    if ((patch.to_place * (2 * x(3 + k) - x(k) - x(next))).norm() > edge_tolerance) patch.margin = infinity;
  }
  patch.terms << u(0), u(1) - u(0) + bulges[0], u(2) - u(0) + bulges[2], -bulges[0], bulges[1] - bulges[0] - bulges[2],
      -bulges[2];
  return patch;
}

RecentFlow::Blend RecentFlow::blend_at(double share) const {
  std::array<double, most_field_levels> ages{};
  for (int k = 0; k < position_levels_; ++k) ages[k] = tried_[0].t - tried_[k].t;
  const auto weights = [&](int count) {
    std::array<double, most_field_levels> all{};
    lagrange_weights(std::span(ages).first(count), (1 - share) * ages[1], all);
    return all;
  };
  Blend blend{weights(position_levels_)};
  blend.of_velocities = velocity_levels_ == position_levels_ ? blend.of_positions : weights(velocity_levels_);
  return blend;
}

template <class Position, class Velocity>
RecentFlow::Reading RecentFlow::walk(const FlowStep& step, const Vec2& point, CellHint& spot, const Position& position,
                                     const Velocity& velocity) const {
  const Mesh& mesh = step.grid.mesh;
  const Space& space = step.grid.space;
  Reading reading{Vec2::Zero(), point};
  Vec2 place;
  for (;; ++reading.hops) {
    const Space::CellNodes& nodes = space.cells[spot.cell];
    const Vec2& origin = position(nodes[0]);
    const Vec2 a = position(nodes[1]) - origin;
    const Vec2 b = position(nodes[2]) - origin;
    const Vec2 offset = point + spot.shift - origin;
    place = Vec2(cross(offset, b), cross(a, offset)) / cross(a, b);
    const Eigen::Vector3d shares = barycentric(place);
    if (shares.minCoeff() >= -edge_tolerance || reading.hops == longest_walk) break;
    const Neighbour* next = nullptr;
    double least = -edge_tolerance;
    for (int k = 0; k < 3; ++k) {
      if (neighbours_[spot.cell][k].cell < 0 || !(shares[(k + 2) % 3] < least)) continue;
      least = shares[(k + 2) % 3];
      next = &neighbours_[spot.cell][k];
    }
    if (next == nullptr) break;
    if (next->edge >= 0)
      spot.shift += mesh.lattice.nearest(mesh.born.middles[mesh.twins[next->edge]] - mesh.born.middles[next->edge]);
    spot.cell = next->cell;
  }

  const Space::CellNodes& nodes = space.cells[spot.cell];
  const auto mix = [&](const auto& nodal, const Vec2& at) -> Vec2 {
    const Eigen::Vector3d l = barycentric(at);
    if (!space.is_quadratic()) return l[0] * nodal(nodes[0]) + l[1] * nodal(nodes[1]) + l[2] * nodal(nodes[2]);
    Vec2 sum = Vec2::Zero();
    for (int k = 0; k < 3; ++k)
      sum += l[k] * (2 * l[k] - 1) * nodal(nodes[k]) + 4 * l[k] * l[(k + 1) % 3] * nodal(nodes[3 + k]);
    return sum;
  };
  if (space.is_curved[spot.cell] && barycentric(place).minCoeff() > -1) {
    Eigen::Matrix<double, 2, 6> offsets;
    for (int k = 0; k < 6; ++k) offsets.col(k) = position(nodes[k]) - spot.shift - point;
    Vec2 change = Vec2::Ones();
    for (int iteration = 0; iteration < 6 && change.squaredNorm() > 1e-8; ++iteration) {
      const ReferencePoint here = reference_point(space.element, place);
      change = Mat2(offsets * here.gradient.transpose()).inverse() * (offsets * here.value);
      place -= change;
    }
  }
  const Eigen::Vector3d shares = barycentric(place);
  for (int k = 0; k < 3; ++k)
    reading.is_at_boundary |= neighbours_[spot.cell][k].cell < 0 && shares[(k + 2) % 3] < 2 * inset;
  if (shares.minCoeff() >= -100 * edge_tolerance) {
    reading.velocity = mix(velocity, place);
    return reading;
  }

  int corner = 0;
  reading.depth = place.allFinite() ? -shares.minCoeff(&corner) : 1;
  place = onto_triangle(place);
  reading.velocity = mix(velocity, place);
  const auto [other, side, edge] = neighbours_[spot.cell][(corner + 1) % 3];
  if (other < 0 && mesh.edges[edge].body < 0 && domain_->boundaries[mesh.edges[edge].boundary].is_far) {
    reading.depth = 0;  // beyond the horizon the flow goes on as it is there
    reading.is_at_boundary = false;
    return reading;
  }
  if (other < 0) {
    const Vec2 chord = position(mesh.edges[edge].next) - position(edge);
    reading.has_left =
        cross(reading.velocity, chord) > 0 && is_permeable(*domain_, mesh.edges[edge], chord, reading.velocity);
  }
  reading.in_fluid =
      mix(position, reading.has_left ? place : Vec2(place + inset * (Vec2(1, 1) - 3 * place))) - spot.shift;
  return reading;
}

RecentFlow::Reading RecentFlow::search(const FlowStep& step, const Vec2& point, double share, CellHint& spot) const {
  Reading reading;
  if (share == 0 || share == 0.5 || share == 1) {
    const CarryingFlow& flow = usual_[static_cast<int>(2 * share)];
    reading = walk(
        step, point, spot, [&](int node) -> const Vec2& { return flow.positions[node]; },
        [&](int node) -> const Vec2& { return flow.velocity[node]; });
  } else {
    const Blend blend = blend_at(share);
    const auto position = [&](int node) {
      Vec2 sum = Vec2::Zero();
      for (int k = 0; k < position_levels_; ++k) sum += blend.of_positions[k] * tried_[k].positions[node];
      return sum;
    };
    const auto velocity = [&](int node) {
      Vec2 sum = Vec2::Zero();
      for (int k = 0; k < velocity_levels_; ++k) sum += blend.of_velocities[k] * tried_[k].velocity[node];
      return sum;
    };
    reading = walk(step, point, spot, position, velocity);
  }
  if (step.background.ambient.is_zero()) return reading;
  reading.velocity +=
      step.background.ambient.velocity(reading.in_fluid, ambient_time(step.step, share, step.background, order_));
  return reading;
}

Instant ambient_time(const Step& step, double share, const Background& background, int order) {
  return order == 1 ? background.t : step.end().at(step.last - (1 - share) * (1 - 1e-9) * step.dt());
}

}  // namespace rodfsi
