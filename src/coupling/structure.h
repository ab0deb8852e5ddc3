#pragma once

#include <optional>
#include <vector>

#include "coupling/stage.h"
#include "geometry/barrier.h"
#include "rod/elasticity.h"
#include "rod/loads.h"

namespace rodfsi {

/// The rods with everything that acts on them but the medium.
struct Structure {
  const Scene& scene;
  Surfaces surfaces;
  ContactSettings contact;
  VectorFunction magnetic_field;
  Vec2 buoyancy;      ///< per area, from a hydrostatic pressure that the medium leaves out
  double extent = 0;  ///< the norm of the positions, which sets their rounding error

  Structure(const Scene& bodies, const ContactSettings& settings, VectorFunction field, Vec2 lift = Vec2::Zero());

  [[nodiscard]] Loads loads(const Rod& rod, double t) const { return {rod, magnetic_field({.t = t}), t, buoyancy}; }
  [[nodiscard]] double elastic_energy(const Vector& q, double t) const;
  [[nodiscard]] double contact_energy(const Vector& q) const { return Barrier(surfaces, contact, q).energy(); }
};

/// The structure's terms in one step, as a function of the rods' velocity: DE(t*, q*) + dt S velocity - F(t*, q*).
class StructureTerms {
 public:
  StructureTerms(const Structure& structure, const Stage& stage);

  [[nodiscard]] bool is_linear() const { return stage_->forces != Forces::at_end; }
  [[nodiscard]] Vector residual(const Vector& velocity);

  /// For a start far from the solution: leaves the stresses out of the tangent, which keeps it positive, until the
  /// iterates settle.
  void start_cautiously() { cautious_ = true; }

  void linearize(const Vector& velocity);
  [[nodiscard]] const BlockMatrix& tangent() const { return tangent_; }

  /// The part of a change of the velocity that keeps the outlines apart.
  [[nodiscard]] double allowed_fraction(const Vector& velocity, const Vector& change) const;

  [[nodiscard]] double load_power(const Vector& velocity) const;
  [[nodiscard]] double stabilization_power(const Vector& velocity) const;

  /// dt S(velocity, velocity), whatever the scheme.
  [[nodiscard]] double stiffness_power(const Vector& velocity) const;

 private:
  void turn_heads();
  [[nodiscard]] Vector forces_at(const Vector& q);
  [[nodiscard]] const Barrier& barrier_at(const Vector& q);
  [[nodiscard]] BlockMatrix material_stiffness() const;
  [[nodiscard]] Vector tangent_tensions(int rod, const Vector& q) const;

  const Structure* structure_;
  const Stage* stage_;
  std::vector<Elasticity> elasticity_;
  std::vector<Loads> loads_;
  std::optional<Barrier> barrier_;
  Vector start_forces_;
  BlockMatrix tangent_;
  Vector last_iterate_;
  bool cautious_ = false;
};

[[nodiscard]] Vector operator*(const BlockMatrix& matrix, const Vector& v);

}  // namespace rodfsi
