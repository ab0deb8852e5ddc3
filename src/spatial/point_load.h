#pragma once

#include "body/rod/forces/loads.h"
#include "spatial/station.h"

namespace rodfsi {

/// Everything that acts at one point of a body in space, but for a sliding force. Moments keep their direction.
struct SpatialPointLoad : LoadTerms {
  SpatialStation station;
  Vec3 field = Vec3::Zero();  ///< what turns the dipole

  [[nodiscard]] BlockVector forces(const Vector& q) const {
    const Triad frame = station.triad(q);
    return station.spread(SpatialStation::place, force + tangential_force * frame.t) +
           station.spread(SpatialStation::slope, gradient_force) +
           station.spread(frame, moment + (frame.axes() * dipole).cross(field));
  }

  /// Adds -dF/dq, to the last block if that is its own.
  void add_tangent(const Vector& q, BlockMatrix& tangent) const {
    if (tangent.empty() || tangent.back().row != station.first || tangent.back().column != station.first ||
        tangent.back().values.rows() != station.size())
      tangent.push_back({station.first, station.first, Eigen::MatrixXd::Zero(station.size(), station.size())});
    Eigen::MatrixXd& matrix = tangent.back().values;
    const Triad frame = station.triad(q);
    if (tangential_force != 0)
      station.add(SpatialStation::place, tangential_force / frame.stretch * skew(frame.t) * skew(frame.t),
                  SpatialStation::slope, matrix);
    if (moment.isZero(0) && dipole.isZero(0)) return;
    const Vec3 magnet = frame.axes() * dipole;
    const Eigen::Matrix<double, 3, 6> spin = frame.spin();
    station.add(-frame.derivative_of_forces(moment + magnet.cross(field)) -
                    spin.transpose() * (skew(field) * skew(magnet)) * spin,
                matrix);
  }
};

}  // namespace rodfsi
