#include "spatial/contact/convex.h"
#include <Eigen/LU>

namespace rodfsi {

Separation separation(const Convex& a, const Convex& b) {
  const Vec3 apart = a.center - b.center;
  const auto gap = [&](const Vec3& unit) { return Vec3(apart - a.reach(unit) - b.reach(unit)); };
  const auto along = [&](const Vec3& unit) { return Separation{unit.dot(gap(unit)), unit}; };
  Separation best = along(apart.isZero(0) ? Vec3::UnitY() : apart.normalized());
  for (int iteration = 0; iteration < 50 && (a.quadric || b.quadric); ++iteration) {
    const Vec3 unit = best.normal;
    const Mat3 axial = unit * unit.transpose();
    const Mat3 across = Mat3::Identity() - axial;
    const Mat3 stiffness = a.reach_derivative(unit) + b.reach_derivative(unit) + std::max(best.distance, 0.0) * across +
                           (a.radius + b.radius) * axial;
    Vec3 change = stiffness.inverse() * (across * gap(unit));
    // So close to the maximum, rounding hides whether a step gains.
    while (change.norm() > 1e-6 && along((unit + change).normalized()).distance < best.distance) change /= 2;
    best = along((unit + change).normalized());
    if (change.norm() < 1e-10) break;
  }
  return best;
}

}  // namespace rodfsi
