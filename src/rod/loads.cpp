#include "rod/loads.h"

#include <algorithm>

#include "rod/gauss_values.h"
#include "rod/outline.h"

namespace rodfsi {
namespace {

Vec2 in_space(const Vec2& components, const Frame& frame) {
  return components.x() * frame.t + components.y() * frame.n;
}

}  // namespace

Loads::Loads(const Rod& rod, const Vec2& magnetic_field, double t, const Vec2& buoyancy) {
  const RodSettings& settings = rod.settings();
  const auto values = [&](const Function& function) { return gauss_values(rod, function, t); };
  const std::array<Vector, 2> force{values(settings.force.x), values(settings.force.y)};
  const std::array<Vector, 2> gradient_force{values(settings.gradient_force.x), values(settings.gradient_force.y)};
  const Vector follower = values(settings.follower_load);
  for (int k = 0; k < length_of(follower); ++k) {
    const GaussPoint& point = rod.gauss_points()[k];
    keep_if_loaded({.station = point.station,
                    .force = point.weight * (Vec2(force[0][k], force[1][k]) + point.thickness * buoyancy),
                    .gradient_force = point.weight * Vec2(gradient_force[0][k], gradient_force[1][k]),
                    .tangential_force = -point.weight * follower[k],
                    .dipole = point.weight * point.magnetization,
                    .field = magnetic_field});
  }
  for (const PointLoadSettings& load : settings.point_loads)
    keep_if_loaded({.station = rod.station(load.s), .force = load.force({.t = t}), .moment = load.moment(0, t)});
  for (const int end : both_ends) {
    const EndSettings& tip = settings.ends[end];
    const Arguments at{.t = t};
    const double inward = end == rod_start ? 1 : -1;
    keep_if_loaded({.station = rod.station(end * rod.length()),
                    .force = tip.force(at),
                    .tangential_force = inward * tip.follower_force(at),
                    .moment = tip.moment(at)});
    if (!buoyancy.isZero(0)) add_end_buoyancy(rod, end, buoyancy);
  }
}

void Loads::add_end_buoyancy(const Rod& rod, int end, const Vec2& buoyancy) {
  const auto [area, beyond] = end_area(rod.settings(), end);
  const double lever = end == rod_end ? beyond : -beyond;
  const double s = std::clamp(end * rod.length() + lever, 0.0, rod.length());
  PointLoad load{.station = rod.station(s), .force = area * buoyancy};
  if (beyond > 0 && rod.settings().ends[end].rigid) {
    load.dipole = {lever, 0};
    load.field = load.force;
  } else if (beyond > 0) {
    load.gradient_force = lever * load.force;
  }
  keep_if_loaded(load);
}

void Loads::keep_if_loaded(const PointLoad& load) {
  if (!load.force.isZero(0) || !load.gradient_force.isZero(0) || load.tangential_force != 0 || load.moment != 0 ||
      !load.dipole.isZero(0)) {
    loads_.push_back(load);
  }
}

void Loads::add_turning(const Station& at, double moment, const Vector& geometry) {
  const Vec2 lagging = moment * Frame(at.derivative(geometry)).angle_gradient();
  keep_if_loaded({.station = at, .gradient_force = -lagging, .moment = moment});
}

void Loads::add_residual(const Vector& q, Vector& residual) const {
  for (const PointLoad& load : loads_) {
    const Frame frame(load.station.derivative(q));
    const double torque = load.moment + cross(in_space(load.dipole, frame), load.field);
    residual.segment<8>(load.station.first) -=
        spread(load.station.value, load.force + load.tangential_force * frame.t) +
        spread(load.station.slope, load.gradient_force + torque * frame.angle_gradient());
  }
}

void Loads::add_tangent(const Vector& q, BlockMatrix& tangent) const {
  for (const PointLoad& load : loads_) {
    const Station& at = load.station;
    const Frame frame(at.derivative(q));
    const Vec2 magnet = in_space(load.dipole, frame);
    const double torque = load.moment + cross(magnet, load.field);
    const Vec2 turn = frame.angle_gradient();
    if (tangent.empty() || tangent.back().row != at.first || tangent.back().column != at.first) {
      tangent.push_back({at.first, at.first, ElementMatrix::Zero()});
    }
    ElementMatrix& matrix = tangent.back().values;
    add_spread(matrix, at.value, -load.tangential_force * frame.tangent_jacobian(), at.slope);
    add_spread(matrix, at.slope, magnet.dot(load.field) * turn * turn.transpose() - torque * frame.angle_hessian(),
               at.slope);
  }
}

}  // namespace rodfsi
