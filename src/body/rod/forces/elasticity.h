#pragma once

#include "body/rod/rod.h"
#include "geometry/moving/frame.h"

namespace rodfsi {

/// The elastic energy E = 1/2 int (C_eps eps^2 + C_kappa kappa^2) ds of one rod at one time.
class Elasticity {
 public:
  Elasticity(const Rod& rod, Instant t);

  /// With the strains that read the rod, for its own inner values.
  [[nodiscard]] Elasticity responding(const Vector& own) const;

  [[nodiscard]] double energy(const Vector& q) const;
  void add_gradient(const Vector& q, Vector& gradient) const;

  /// The positive semidefinite part S of the Hessian.
  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const;

  /// The forces per velocity of a sheet of fluid in the rod's place.
  void add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const;

  /// The axial force at each point of the stretching rule, linearized about `earlier`; exact for earlier = q.
  /// A Newton iterate that turns a stiff rod also stretches it. Linearizing about the iterate before it leaves that
  /// false tension out of the tangent, which keeps Newton's method quick for nearly inextensible rods.
  [[nodiscard]] Vector tensions(const Vector& q, const Vector& earlier) const;

  /// The Hessian, with the given axial forces in its geometric part.
  void add_tangent(const Vector& q, const Vector& tensions, BlockMatrix& tangent) const;

  /// The force that the rest of the rod exerts on an element's far end, and the element's mean bending moment.
  [[nodiscard]] Vec2 force_across(int element, const Vector& q) const;
  [[nodiscard]] double mean_moment(int element, const Vector& q) const;

 private:
  /// At a point of the rules.
  [[nodiscard]] double elongation(int point, const Frame& frame) const { return frame.b - rest_stretch_[point]; }
  [[nodiscard]] double bending(int point, const Vector& q) const {
    return rod_->bending().curvature(point, q) - rest_curvature_[point];
  }
  /// Times the point's weight.
  [[nodiscard]] double moment(int point, const Vector& q) const {
    const StrainPoint& at = rod_->bending().points[point];
    return at.weight * at.stiffness * bending(point, q);
  }
  [[nodiscard]] ElementVector element_gradient(int element, const Vector& q) const;
  template <class OfStretching, class OfBending>
  void add_strain_products(const Vector& q, const OfStretching& against_stretching, const OfBending& against_bending,
                           BlockMatrix& tangent) const;

  const Rod* rod_;
  Vector rest_stretch_;
  Vector rest_curvature_;
};

}  // namespace rodfsi
