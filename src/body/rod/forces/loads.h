#pragma once

#include <vector>

#include "body/planar_body.h"

namespace rodfsi {

class Rod;

/// The ways in which a load can act on a rod. A new one goes into each function here, and into the residuals and
/// tangents of Loads and SpatialLoads.
struct LoadTerms {
  Vec3 force = Vec3::Zero();
  Vec3 gradient_force = Vec3::Zero();  ///< it does work on q'
  double tangential_force = 0;
  Vec3 moment = Vec3::Zero();
  double sliding = 0;          ///< a moment, and its opposite at s = 0
  Vec3 dipole = Vec3::Zero();  ///< along the frame: a magnetic moment, or the lever of a force

  void add(double size, const LoadTerms& unit);
  [[nodiscard]] bool is_zero() const;

  /// About the largest force that they put on a section of the rod. The default elements and contact force follow it.
  [[nodiscard]] double force_at_point() const;
  [[nodiscard]] double force_along(double length, double field) const;
};

/// One number or formula of a case, and what a unit of it does.
struct Load {
  Function size;
  LoadTerms unit;
};

/// The applied forces F on one rod at one time: along it, at points and ends, and from its surroundings.
class Loads {
 public:
  /// Everything that acts at one point.
  struct PointLoad : LoadTerms {
    Station station;
    Vec2 field = Vec2::Zero();  ///< what turns the dipole

    /// On its element, without the moment at s = 0.
    [[nodiscard]] ElementVector forces(const Vector& q) const;
  };

  /// None yet.
  explicit Loads(const Rod& rod);

  /// All but those that read the rod. Like a weight, the buoyancy acts on the centreline and on the middle of a head.
  Loads(const Rod& rod, const Surroundings& around, Instant t);

  void add(const PointLoad& load);

  /// The medium pushes on the rod as it is at `geometry`. This turns a moment that it exerts at s with the rod, from
  /// there to q, so that it stretches nothing.
  void add_turning(const Station& at, double moment, const Vector& geometry);

  /// Adds -F(q), the loads' share of the residual.
  void add_residual(const Vector& q, Vector& residual) const;

  /// Adds -dF/dq. Follower forces make it unsymmetric.
  void add_tangent(const Vector& q, BlockMatrix& tangent) const;

 private:
  void add_along(const Rod& rod, const Vec2& field, const Vec2& buoyancy, Instant t);
  void add_end_buoyancy(const Rod& rod, int end, const Vec2& buoyancy);

  std::vector<PointLoad> loads_;
  PointLoad on_root_;  ///< from the sliding forces
};

}  // namespace rodfsi
