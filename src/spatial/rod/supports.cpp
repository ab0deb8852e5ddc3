#include "spatial/rod/spatial_rod.h"

namespace rodfsi {
namespace {

/// A director's one unknown is the speed of the twist at this lever. It ends the stage as the normal at the geometry,
/// but for that twist.
void set_free_to_twist(int director, const Triad& seen, double lever, const Stage& stage, Constraints& velocity) {
  velocity.set_free_in_space(director, seen.b / lever);
  Vec3 miss = seen.n - stage.base.segment<3>(director);
  miss -= miss.dot(seen.b) * seen.b;
  if (miss.norm() > 4e-15) velocity.offset.segment<3>(director) = miss / stage.gamma;
}

/// At a node it also tilts with the slope.
void set_free_node(int node, double slope_unit, double lever, const Stage& stage, Constraints& velocity) {
  for (int k = 3; k < 6; ++k) velocity.set_free(node + k, slope_unit);
  const Triad seen = SpatialStation{node}.triad(stage.geometry);
  set_free_to_twist(node + 6, seen, lever, stage, velocity);
  const Mat3 tilt = -seen.t * seen.n.transpose() / seen.stretch;
  velocity.tie(node + 6, node + 3, tilt);
  velocity.offset.segment<3>(node + 6) +=
      tilt * (stage.base.segment<3>(node + 3) - stage.geometry.segment<3>(node + 3)) / stage.gamma;
}

}  // namespace

CrossSection SpatialRod::first_section(int end) const {
  const SpatialStation at{end_node(end) - first_coordinate()};
  return {at.value(SpatialStation::place, initial_), at.triad(initial_).axes(), 1};
}

std::pair<Vec3, Vec3> SpatialRod::motor_mounting(int end) const {
  const Motor& motor = existing(settings_.ends[end].motor);
  const CrossSection first = first_section(end);
  return {motor.axis ? Vec3(first.axes.transpose() * motor.axis->stableNormalized()) : Vec3::UnitX(),
          first.axes.transpose() * (first.position - motor.center.value_or(first.position))};
}

/// Of the end's own frame, were it clamped.
RigidPlacement SpatialRod::support_placement(int end, const Stage& stage) const {
  const EndSettings& tip = settings_.ends[end];
  const Instant t = stage.step.end();
  const CrossSection first = first_section(end);
  RigidPlacement held{tip.driven_position ? tip.driven_position->in_space({.t = t}) : first.position,
                      tip.driven_axes ? tip.driven_axes(first.axes, t) : first.axes};
  if (const std::optional<Host>& host = tip.host) {
    RigidPlacement carried = RigidPlacement::of_node(host->first_coordinate, stage.geometry);
    const Mat3 turn = carried.axes * host->axes.transpose();
    carried.move_origin_to(carried.origin + turn * (held.origin - host->place));
    carried.axes = turn * held.axes;
    held = std::move(carried);
  }
  if (!tip.motor) return held;

  const auto [own_axis, lever] = motor_mounting(end);
  const int index = motor_angle(end);
  // A known angle is reached exactly. The first instant has only a velocity, which must be that of a small turn.
  const bool is_known = !tip.motor->sets_torque && stage.step.dt() > 0;
  const double angle = is_known ? stage.base[index] + stage.gamma * tip.motor->drive({.t = t}) : stage.geometry[index];
  held.move_origin_to(held.origin - held.axes * lever);
  if (!is_known) held.leads.push_back({index, angle, Vec3::Zero(), held.axes * own_axis});
  held.axes *= rotation(angle * own_axis);
  held.move_origin_to(held.origin + held.axes * lever);
  return held;
}

void SpatialRod::add_unknowns(const Stage& stage, const Vector& /*initial*/, Constraints& velocity) const {
  for (const int end : both_ends) {
    const std::optional<Motor>& motor = settings_.ends[end].motor;
    if (motor && motor->sets_torque) velocity.set_free(motor_angle(end), 1 / resolution());
    if (motor && !motor->sets_torque) velocity.offset[motor_angle(end)] = motor->drive({.t = stage.step.end()});
  }
  if (settings_.has_prescribed_shape) return add_rigid_unknowns(stage, velocity);

  for (int k = 0; k <= elements(); ++k) {
    const double radius = bending_.points[std::min(2 * k, 2 * elements() - 1)].thickness / 2;
    const int first = node(k);
    if (k < elements())
      set_free_to_twist(first + spatial_node_size, station(k, 0.5).triad(stage.geometry), radius, stage, velocity);
    if (k == elements() && settings_.ring) return close_ring(stage, velocity);
    const Support support = k % elements() == 0 ? settings_.ends[k / elements()].support : Support::free;
    if (support != Support::clamped) set_free_node(first, 1 / resolution(), radius, stage, velocity);
    if (support == Support::free) {
      for (int axis = 0; axis < 3; ++axis) velocity.set_free(first + axis);
      continue;
    }
    const RigidPlacement held = support_placement(k / elements(), stage);
    held.carry_point(first, held.origin, stage, velocity);
    if (support == Support::pinned) continue;
    const Vec3 tangent = held.axes.col(0);
    held.carry_vector(first + 3, stage.geometry.segment<3>(first + 3).norm() * tangent, stage, velocity);
    held.carry_vector(first + 6, held.axes.col(1), stage, velocity);
    velocity.set_free_in_space(first + 3, tangent / resolution());
    velocity.offset.segment<3>(first + 3) -= tangent.dot(velocity.offset.segment<3>(first + 3)) * tangent;
  }
}

/// The two ends keep the angle that their normals start with.
void SpatialRod::close_ring(const Stage& stage, Constraints& velocity) const {
  velocity.tie(end_node(rod_end), node(0), Mat3::Identity());
  velocity.tie(end_node(rod_end) + 3, node(0) + 3, Mat3::Identity());
  const RigidPlacement start = RigidPlacement::of_node(node(0), stage.geometry);
  const Vec3 normal = first_section(rod_start).axes.transpose() * first_section(rod_end).axes.col(1);
  start.carry_vector(end_node(rod_end) + 6, start.axes * normal, stage, velocity);
}

void SpatialRod::add_rigid_unknowns(const Stage& stage, Constraints& velocity) const {
  const int first = node(anchor());
  const Support support = anchor() % elements() == 0 ? settings_.ends[anchor() / elements()].support : Support::free;
  const Vector shape = settings_.changes_shape() ? prescribed_shape(stage.step.end()) : initial_;
  const SpatialStation in_shape{first - node(0)};

  RigidPlacement held = support == Support::free ? RigidPlacement::of_node(first, stage.geometry)
                                                 : support_placement(anchor() / elements(), stage);
  for (int axis = 0; axis < 3 && support == Support::free; ++axis) velocity.set_free(first + axis);
  if (support != Support::clamped) set_free_to_turn(first, in_shape.triad(shape).stretch, length(), stage, velocity);
  if (support == Support::pinned) {
    for (RigidPlacement::Lead& lead : held.leads) lead.turn.reset();
    held.axes = SpatialStation{first}.triad(stage.geometry).axes();
    held.add_turns_of(first, stage.geometry);
  }

  const Mat3 turn = held.axes * in_shape.triad(shape).axes().transpose();
  const Vec3 origin = in_shape.value(SpatialStation::place, shape);
  for (int k = node(0); k < end_node(rod_end) + spatial_node_size; k += 3) {
    const Vec3 own = shape.segment<3>(k - node(0));
    if ((k - first) % spatial_stride == 0) {
      if (k != first || support != Support::free)
        held.carry_point(k, held.origin + turn * (own - origin), stage, velocity);
    } else if (support == Support::clamped || k < first || k >= first + spatial_node_size) {
      held.carry_vector(k, turn * own, stage, velocity);
    }
  }
}

/// By virtual work, as Rod::load_on_support.
SpatialWrench SpatialRod::load_on_support(int end, const Rates& rates) const {
  const bool fades = settings_.ends[1 - end].support != Support::free;
  const Vector& q = rates.geometry;
  const Vector& forces = rates.unbalanced;
  const auto depth = [&](double s) { return fades ? std::abs(s / length() - end) : 0; };
  const auto share = [&](double s) { return 1 - square(depth(s)) * (3 - 2 * depth(s)); };
  SpatialWrench load;
  for (int k = 0; k <= elements(); ++k) {
    const double s = nodes()[k];
    const double slope = (end == rod_start ? -6 : 6) * depth(s) * (1 - depth(s)) / length();
    const Vec3 force = share(s) * forces.segment<3>(node(k)) + slope * forces.segment<3>(node(k) + 3);
    load.force -= force;
    load.moment -= (q.segment<3>(node(k)) - q.segment<3>(end_node(end))).cross(force) +
                   share(s) * moment_on_node(node(k), q, forces);
    if (const int middle = node(k) + spatial_node_size; k < elements())
      load.moment -= share(s + element_length(k) / 2) * q.segment<3>(middle).cross(forces.segment<3>(middle));
  }
  if (settings_.ends[end].support == Support::pinned) load.moment.setZero();
  return load;
}

double SpatialRod::motor_torque(int end, const Rates& rates) const {
  if (existing(settings_.ends[end].motor).sets_torque) return rates.loads[motor_angle(end)];
  const auto [axis, lever] = motor_mounting(end);
  const Mat3 axes = SpatialStation{end_node(end)}.triad(rates.geometry).axes();
  const SpatialWrench load = load_on_support(end, rates);
  return -(axes * axis).dot(load.moment + (axes * lever).cross(load.force));
}

}  // namespace rodfsi
