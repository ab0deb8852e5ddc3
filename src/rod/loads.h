#pragma once

#include <vector>

#include "rod/rod.h"

namespace rodfsi {

/// The applied forces F on one rod at one time: along it, at points and ends, and from the magnetic field.
class Loads {
 public:
  /// `buoyancy` is a force per area of the rod. Like a weight, it acts on the centreline and on the middle of a head.
  Loads(const Rod& rod, const Vec2& magnetic_field, double t, const Vec2& buoyancy = Vec2::Zero());

  /// The medium pushes on the rod as it is at `geometry`. This turns a moment that it exerts at s with the rod, from
  /// there to q, so that it stretches nothing.
  void add_turning(const Station& at, double moment, const Vector& geometry);

  /// Adds -F(q), the loads' share of the residual.
  void add_residual(const Vector& q, Vector& residual) const;

  /// Adds -dF/dq. Follower forces make it unsymmetric.
  void add_tangent(const Vector& q, BlockMatrix& tangent) const;

 private:
  /// Everything that acts at one point.
  struct PointLoad {
    Station station;
    Vec2 force = Vec2::Zero();
    Vec2 gradient_force = Vec2::Zero();
    double tangential_force = 0;
    double moment = 0;
    Vec2 dipole = Vec2::Zero();  ///< tangential, normal: a magnetic moment, or the lever of a force
    Vec2 field = Vec2::Zero();   ///< what turns the dipole
  };

  void add_end_buoyancy(const Rod& rod, int end, const Vec2& buoyancy);
  void keep_if_loaded(const PointLoad& load);

  std::vector<PointLoad> loads_;
};

}  // namespace rodfsi
