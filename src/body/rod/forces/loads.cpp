#include "body/rod/forces/loads.h"

#include <algorithm>

#include "body/rod/forces/gauss_values.h"
#include "body/rod/shape/outline.h"

namespace rodfsi {
namespace {

Vec2 in_plane(const Vec3& components, const Frame& frame) {
  return components.x() * frame.t + components.y() * frame.n;
}

}  // namespace

void LoadTerms::add(double size, const LoadTerms& unit) {
  force += size * unit.force;
  gradient_force += size * unit.gradient_force;
  tangential_force += size * unit.tangential_force;
  moment += size * unit.moment;
  sliding += size * unit.sliding;
  dipole += size * unit.dipole;
}

bool LoadTerms::is_zero() const {
  return force.isZero(0) && gradient_force.isZero(0) && tangential_force == 0 && moment.isZero(0) && sliding == 0 &&
         dipole.isZero(0);
}

double LoadTerms::force_at_point() const {
  return force.hypotNorm() + std::abs(tangential_force);
}

double LoadTerms::force_along(double length, double field) const {
  return length * force_at_point() + gradient_force.hypotNorm() + dipole.hypotNorm() * field + moment.hypotNorm() +
         std::abs(sliding);
}

Loads::Loads(const Rod& rod) : on_root_{{}, rod.station(0, 0)} {}

Loads::Loads(const Rod& rod, const Surroundings& around, Instant t) : Loads(rod) {
  const Vec2 field = around.magnetic_field({.t = t});
  const auto add_at = [&](double s, const std::vector<Load>& loads) {
    LoadTerms sum;
    for (const Load& load : loads) sum.add(load.size({.t = t}), load.unit);
    add({sum, rod.station_at(s), field});
  };
  add_along(rod, field, around.buoyancy, t);
  for (const PointLoadSettings& point : rod.settings().point_loads) add_at(point.s, point.loads);
  for (const int end : both_ends) {
    add_at(end * rod.length(), rod.settings().ends[end].loads);
    if (!around.buoyancy.isZero(0)) add_end_buoyancy(rod, end, around.buoyancy);
  }
}

void Loads::add_along(const Rod& rod, const Vec2& field, const Vec2& buoyancy, Instant t) {
  std::vector<LoadTerms> per_length(rod.gauss_points().size());
  for (const Load& load : rod.settings().loads) {
    const Vector sizes = gauss_values(rod, load.size, t);
    for (int k = 0; k < length_of(sizes); ++k) per_length[k].add(sizes[k], load.unit);
  }
  for (int k = 0; k < length_of(per_length); ++k) {
    const GaussPoint& point = rod.gauss_points()[k];
    per_length[k].force += with_z(point.thickness * buoyancy);
    PointLoad load{{}, point.station, field};
    load.add(point.weight, per_length[k]);
    add(load);
  }
}

void Loads::add_end_buoyancy(const Rod& rod, int end, const Vec2& buoyancy) {
  const auto [area, beyond] = end_area(rod.settings(), end);
  const double lever = end == rod_end ? beyond : -beyond;
  const double s = std::clamp(end * rod.length() + lever, 0.0, rod.length());
  PointLoad load{{.force = with_z(area * buoyancy)}, rod.station_at(s)};
  if (beyond > 0 && rod.settings().ends[end].rigid) {
    load.dipole = {lever, 0, 0};
    load.field = load.force.head<2>();
  } else if (beyond > 0) {
    load.gradient_force = lever * load.force;
  }
  add(load);
}

void Loads::add(const PointLoad& load) {
  on_root_.moment.z() -= load.sliding;
  if (!load.is_zero()) loads_.push_back(load);
}

void Loads::add_turning(const Station& at, double moment, const Vector& geometry) {
  const Vec2 lagging = moment * Frame(at.derivative(geometry)).angle_gradient();
  add({{.gradient_force = with_z(-lagging), .moment = {0, 0, moment}}, at});
}

ElementVector Loads::PointLoad::forces(const Vector& q) const {
  const Frame frame(station.derivative(q));
  const double torque = moment.z() + sliding + cross(in_plane(dipole, frame), field);
  return spread(station.value, force.head<2>() + tangential_force * frame.t) +
         spread(station.slope, gradient_force.head<2>() + torque * frame.angle_gradient());
}

void Loads::add_residual(const Vector& q, Vector& residual) const {
  for (const PointLoad& load : loads_) residual.segment<8>(load.station.first) -= load.forces(q);
  if (on_root_.moment.z() != 0) residual.segment<8>(on_root_.station.first) -= on_root_.forces(q);
}

void Loads::add_tangent(const Vector& q, BlockMatrix& tangent) const {
  const auto add_one = [&](const PointLoad& load) {
    const Station& at = load.station;
    const Frame frame(at.derivative(q));
    const Vec2 magnet = in_plane(load.dipole, frame);
    const double torque = load.moment.z() + load.sliding + cross(magnet, load.field);
    const Vec2 turn = frame.angle_gradient();
    if (tangent.empty() || tangent.back().row != at.first || tangent.back().column != at.first) {
      tangent.push_back({at.first, at.first, ElementMatrix::Zero()});
    }
    Eigen::Map<ElementMatrix> matrix(tangent.back().values.data());
    add_spread(matrix, at.value, -load.tangential_force * frame.tangent_jacobian(), at.slope);
    add_spread(matrix, at.slope, magnet.dot(load.field) * turn * turn.transpose() - torque * frame.angle_hessian(),
               at.slope);
  };
  std::for_each(loads_.begin(), loads_.end(), add_one);
  if (on_root_.moment.z() != 0) add_one(on_root_);
}

}  // namespace rodfsi
