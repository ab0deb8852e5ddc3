#pragma once

#include "coupling/body.h"
#include "coupling/forces.h"

namespace rodfsi {

/// The bodies with everything that acts on them but the medium.
struct Structure {
  Bodies bodies;
  std::vector<const Interaction*> interactions;  ///< they must outlive it
  Vector initial;
  double extent = 0;  ///< the norm of the positions, which sets their rounding error

  explicit Structure(Bodies moving, std::vector<const Interaction*> between = {});

  [[nodiscard]] double elastic_energy(const BodyState& state) const;
  [[nodiscard]] std::vector<double> elastic_energies(const BodyState& state) const;
  [[nodiscard]] double interaction_energy(const Vector& q) const;
  /// The velocity in terms of the unknowns that the supports leave.
  [[nodiscard]] Constraints unknowns(const Stage& stage) const;

  /// Of any interaction.
  [[nodiscard]] std::optional<std::string> obstruction(const Vector& from, const Vector& to,
                                                       Interaction::Path path) const;
  [[nodiscard]] bool is_near(const Vector& q) const {
    return std::ranges::any_of(interactions, [&](const Interaction* one) { return one->is_near(q); });
  }
  /// The largest of 1, 1/2, 1/4, ... of a change of the coordinates that meets none.
  [[nodiscard]] double free_fraction(const Vector& q, const Vector& change, Interaction::Path path) const;
};

/// The structure's terms in one step, as a function of the bodies' velocity: DE(t*, q*) + dt S velocity - F(t*, q*).
class StructureTerms {
 public:
  StructureTerms(const Structure& structure, const Stage& stage);

  [[nodiscard]] bool is_linear() const { return stage_->forces != ForceTime::at_end; }
  [[nodiscard]] Vector residual(const Vector& velocity) const;

  /// For a start far from the solution: leaves the stresses out of the tangent, which keeps it positive, until the
  /// iterates settle.
  void start_cautiously() { cautious_ = true; }

  void linearize(const Vector& velocity);
  /// It is no prediction, so the next tangent takes its forces as they are.
  void trust(const Vector& velocity) { last_iterate_ = stage_->end(velocity); }
  [[nodiscard]] const BlockMatrix& tangent() const { return tangent_; }

  /// The part of a change of the velocity that keeps the bodies apart.
  [[nodiscard]] double allowed_fraction(const Vector& velocity, const Vector& change) const;

  /// Adds the interactions' share of the residual.
  void add_interactions(const Vector& velocity, Vector& forces) const;
  /// See Forces.
  double put_inner(const Vector& velocity, Vector& inner) const;

  /// F(t*, q*)
  [[nodiscard]] Vector loads(const Vector& velocity) const;
  [[nodiscard]] double stabilization_power(const Vector& velocity) const;

  /// dt S(velocity, velocity), whatever the scheme.
  [[nodiscard]] double stiffness_power(const Vector& velocity) const;

 private:
  [[nodiscard]] Vector forces_at(const Vector& q) const;
  [[nodiscard]] Vector place_of_forces(const Vector& velocity) const {
    return is_linear() ? stage_->start : stage_->end(velocity);
  }
  [[nodiscard]] BlockMatrix material_stiffness() const;

  const Structure* structure_;
  const Stage* stage_;
  std::vector<std::unique_ptr<Forces>> forces_;  ///< of the bodies, and then of the interactions
  Vector start_forces_;
  BlockMatrix tangent_;
  Vector last_iterate_;
  bool cautious_ = false;
};

}  // namespace rodfsi
