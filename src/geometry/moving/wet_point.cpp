#include "geometry/moving/wet_point.h"

namespace rodfsi {

WetPoint::WetPoint(const Station& station, const MaterialPoint& point, bool keeps_area)
    : station_(station),
      along_(point.along),
      across_(point.across),
      along_power_(point.rigid ? 1 : 0),
      across_power_(point.rigid || !keeps_area ? 1 : 2) {}

Vec2 WetPoint::offset(const Vector& q) const {
  const Frame frame(station_.derivative(q));
  return along_ * frame.scaled_length(along_power_) * frame.t + across_ * frame.scaled_length(across_power_) * frame.n;
}

ElementRows WetPoint::induced_velocity(const Vector& q) const {
  const Frame frame(station_.derivative(q));
  const Mat2 turn{{0, -1}, {1, 0}};
  const Mat2 by_slope =
      along_ * frame.scaled_jacobian(along_power_) + across_ * turn * frame.scaled_jacobian(across_power_);
  ElementRows rows;
  for (Eigen::Index k = 0; k < 4; ++k) {
    rows.middleCols<2>(2 * k) = station_.value[k] * Mat2::Identity() + station_.slope[k] * by_slope;
  }
  return rows;
}

ElementMatrix WetPoint::hessian(const Vector& q, const Vec2& force) const {
  const Frame frame(station_.derivative(q));
  const Mat2 by_slope =
      frame.scaled_hessian(along_power_, along_ * force) + frame.scaled_hessian(across_power_, -across_ * perp(force));
  ElementMatrix matrix = ElementMatrix::Zero();
  add_spread(matrix, station_.slope, by_slope, station_.slope);
  return matrix;
}

}  // namespace rodfsi
