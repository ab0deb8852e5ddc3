#pragma once

#include <optional>
#include <vector>

#include "body/body.h"
#include "geometry/contact/barrier.h"

namespace rodfsi {

/// The bodies with everything that acts on them but the medium.
struct Structure {
  const Scene& scene;
  const Bodies& bodies;
  Surfaces surfaces;
  ContactSettings contact;
  Surroundings surroundings;
  double extent = 0;  ///< the norm of the positions, which sets their rounding error

  Structure(const Scene& outlines, const Bodies& moving, const ContactSettings& settings, Surroundings around = {});

  [[nodiscard]] double elastic_energy(const BodyState& state) const;
  [[nodiscard]] std::vector<double> elastic_energies(const BodyState& state) const;
  [[nodiscard]] double contact_energy(const Vector& q) const { return Barrier(surfaces, contact, q).energy(); }

  /// The velocity in terms of the unknowns that the supports leave.
  [[nodiscard]] Freedom unknowns(const Stage& stage) const;

  /// For each boundary that is an obstacle, what the bodies exert on it through their roots and by contact.
  [[nodiscard]] std::vector<Wrench> loads_on_obstacles(const BodyRates& rates, bool in_contact) const;
};

/// The structure's terms in one step, as a function of the bodies' velocity: DE(t*, q*) + dt S velocity - F(t*, q*).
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

  /// Adds the contact's share of the last residual.
  void add_contact(Vector& forces) const {
    if (barrier_) barrier_->add_gradient(forces);
  }

  /// See BodyForces.
  double put_inner(const Vector& velocity, Vector& inner) const;

  /// F(t*, q*)
  [[nodiscard]] Vector loads(const Vector& velocity) const;
  [[nodiscard]] double stabilization_power(const Vector& velocity) const;

  /// dt S(velocity, velocity), whatever the scheme.
  [[nodiscard]] double stiffness_power(const Vector& velocity) const;

 private:
  [[nodiscard]] Vector forces_at(const Vector& q);
  [[nodiscard]] const Barrier& barrier_at(const Vector& q);
  [[nodiscard]] BlockMatrix material_stiffness() const;

  const Structure* structure_;
  const Stage* stage_;
  std::vector<std::unique_ptr<BodyForces>> forces_;
  std::optional<Barrier> barrier_;
  Vector start_forces_;
  BlockMatrix tangent_;
  Vector last_iterate_;
  bool cautious_ = false;
};

[[nodiscard]] Vector operator*(const BlockMatrix& matrix, const Vector& v);

}  // namespace rodfsi
