#include "spatial/rigid_placement.h"

namespace rodfsi {
namespace {

/// The velocity that makes up for a miss, unless that is only rounding.
template <class Miss>
Miss velocity_for(const Miss& miss, double size, const Stage& stage) {
  return miss.norm() > 1e-15 * size ? Miss(miss / stage.gamma) : Miss::Zero();
}

}  // namespace

RigidPlacement RigidPlacement::of_node(int node, const Vector& q) {
  RigidPlacement placement{q.segment<3>(node), SpatialStation{node}.triad(q).axes()};
  placement.add_shifts_of(node, q);
  placement.add_turns_of(node, q);
  return placement;
}

void RigidPlacement::add_shifts_of(int node, const Vector& q) {
  for (int k = 0; k < 3; ++k) leads.push_back({node + k, q[node + k], Vec3::Unit(k)});
}

void RigidPlacement::add_turns_of(int node, const Vector& q) {
  const Eigen::Matrix<double, 3, 6> spin = SpatialStation{node}.triad(q).spin();
  for (int k = 0; k < 6; ++k) leads.push_back({node + 3 + k, q[node + 3 + k], Vec3::Zero(), spin.col(k)});
}

void RigidPlacement::move_origin_to(const Vec3& point) {
  for (Lead& lead : leads) {
    if (lead.turn) lead.shift += lead.turn->cross(point - origin);
  }
  origin = point;
}

void RigidPlacement::carry_point(int first, const Vec3& point, const Stage& stage, Constraints& velocity) const {
  Vec3 miss = point - stage.base.segment<3>(first);
  for (const Lead& lead : leads) {
    const Vec3 weights = lead.turn ? Vec3(lead.shift + lead.turn->cross(point - origin)) : lead.shift;
    velocity.tie(first, lead.coordinate, weights);
    miss += (stage.base[lead.coordinate] - lead.reference) * weights;
  }
  velocity.offset.segment<3>(first) = velocity_for(miss, point.norm(), stage);
}

void RigidPlacement::carry_vector(int first, const Vec3& vector, const Stage& stage, Constraints& velocity) const {
  Vec3 miss = vector - stage.base.segment<3>(first);
  for (const Lead& lead : leads) {
    if (!lead.turn) continue;
    const Vec3 weights = lead.turn->cross(vector);
    velocity.tie(first, lead.coordinate, weights);
    miss += (stage.base[lead.coordinate] - lead.reference) * weights;
  }
  velocity.offset.segment<3>(first) = velocity_for(miss, 4, stage);
}

void set_free_to_turn(int node, double stretch, double lever, const Stage& stage, Constraints& velocity) {
  const Triad seen = SpatialStation{node}.triad(stage.geometry);
  const Mat3 axes = seen.axes();
  const Vec3 slope = stretch * seen.t;
  Eigen::Matrix<double, 6, 3> basis;
  basis << -skew(slope) * axes / lever, -skew(seen.n) * axes / lever;
  const Eigen::Matrix<double, 3, 6> dual = lever * axes.transpose() * Triad(slope, seen.n).spin();
  const Vec6 miss = (Vec6() << slope, seen.n).finished() - stage.base.segment<6>(node + 3);
  velocity.offset.segment<6>(node + 3) = velocity_for(Vec6(miss - basis * (dual * miss)), 4, stage);
  velocity.add_group({node + 3, basis, dual});
}

Block LeverStiffness::block(int node, const Vector& geometry) const {
  const SpatialStation at{node};
  const BlockRows<3> spin = at.spin_rows(at.triad(geometry));
  return {node, node, spin.transpose().lazyProduct(BlockRows<3>(sum.lazyProduct(spin)))};
}

}  // namespace rodfsi
