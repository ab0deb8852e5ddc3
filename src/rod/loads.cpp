#include "rod/loads.h"

#include "rod/frame.h"

namespace rodfsi {
namespace {

Vec2 in_space(const Vec2& components, const Frame& frame) {
  return components.x() * frame.t + components.y() * frame.n;
}

}  // namespace

Loads::Loads(const Rod& rod, const Vec2& magnetic_field, double t) : field_(magnetic_field) {
  const RodSettings& settings = rod.settings();
  for (const GaussPoint& point : rod.gauss_points()) {
    const Arguments at{.s = point.s, .t = t};
    keep_if_loaded({.station = point.station,
                    .force = point.weight * settings.force(at),
                    .gradient_force = point.weight * settings.gradient_force(at),
                    .tangential_force = -point.weight * settings.follower_load(at),
                    .magnetic_moment = point.weight * point.magnetization});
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
  }
}

void Loads::keep_if_loaded(const PointLoad& load) {
  if (!load.force.isZero(0) || !load.gradient_force.isZero(0) || load.tangential_force != 0 || load.moment != 0 ||
      !load.magnetic_moment.isZero(0)) {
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
    const double torque = load.moment + cross(in_space(load.magnetic_moment, frame), field_);
    residual.segment<8>(load.station.first) -=
        spread(load.station.value, load.force + load.tangential_force * frame.t) +
        spread(load.station.slope, load.gradient_force + torque * frame.angle_gradient());
  }
}

void Loads::add_tangent(const Vector& q, BlockMatrix& tangent) const {
  for (const PointLoad& load : loads_) {
    const Station& at = load.station;
    const Frame frame(at.derivative(q));
    const Vec2 magnet = in_space(load.magnetic_moment, frame);
    const double torque = load.moment + cross(magnet, field_);
    const Vec2 turn = frame.angle_gradient();
    if (tangent.empty() || tangent.back().row != at.first || tangent.back().column != at.first) {
      tangent.push_back({at.first, at.first, ElementMatrix::Zero()});
    }
    ElementMatrix& matrix = tangent.back().values;
    add_spread(matrix, at.value, -load.tangential_force * frame.tangent_jacobian(), at.slope);
    add_spread(matrix, at.slope, magnet.dot(field_) * turn * turn.transpose() - torque * frame.angle_hessian(),
               at.slope);
  }
}

}  // namespace rodfsi
