#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "algebra/galerkin.h"
#include "algebra/newton/nonlinear_problem.h"
#include "core/timers.h"
#include "coupling/medium.h"
#include "coupling/stiffness.h"

namespace rodfsi {

/// The bodies' velocity and the medium's flow.
struct Motion {
  Vector velocity;
  Vector flow;
};

/// The matrix that gets factorized. Its pattern is kept from step to step.
struct CoupledMatrix {
  GalerkinSum sum;
  std::vector<std::pair<int, int>> pairs;  ///< of coordinates at which a block joins two bodies
};

/// The equations of one step. The unknowns x are the medium's free values, then the bodies':
///     flow = P x + prescribed,    velocity = Q x + prescribed,
///     R(x) = (P^T medium(flow) + Q^T structure(velocity)) / resistance.
/// The bodies' columns of P are the induced-velocity basis functions w^i.
class CoupledSystem final : public NonlinearProblem {
 public:
  CoupledSystem(const Structure& structure, const Stage& stage, Medium& medium, double tolerance, CoupledMatrix& matrix,
                Timers& timers);

  [[nodiscard]] int medium_unknowns() const { return medium_->free_values().unknowns; }
  [[nodiscard]] int body_unknowns() const { return supports_.unknowns; }

  /// Unknowns close to a guess, at which no bodies meet. Its flow may be empty.
  [[nodiscard]] Vector first_iterate(const Motion& guess) const;
  [[nodiscard]] Motion motion(const Vector& x) const;

  void start_cautiously() { terms_.start_cautiously(); }

  /// The power of the driven supports, at the last evaluated x.
  [[nodiscard]] double support_power() const { return support_power_; }

  /// The forces on the coordinates at the last evaluated x, before the supports are imposed.
  struct Balance {
    Vector loads;
    Vector on_medium;
    Vector resistance;  ///< what the medium and the interactions take
    Vector unbalanced;  ///< the sum of all
    Vector passed_on;   ///< the power that each gives to others through the ties
  };
  [[nodiscard]] Balance balance(const Vector& velocity) const;

  [[nodiscard]] const StructureTerms& structure_terms() const { return terms_; }
  /// Of the last linearization, or else at this velocity.
  [[nodiscard]] Stiffness stiffness(const Vector& velocity, const BodyDrag& drag);

  [[nodiscard]] bool is_linear() const { return medium_->is_linear() && terms_.is_linear(); }
  [[nodiscard]] bool medium_is_linear() const { return medium_->is_linear(); }
  [[nodiscard]] double useful_reduction() const override;
  void residual(const Vector& x, Vector& result) override;
  void linearize(const Vector& x) override;
  void trust(const Vector& x) { terms_.trust(velocity(x)); }
  void linearize_medium(const Vector& x) { medium_->linearize(motion(x).flow); }
  void jacobian_times(const Vector& v, Vector& result) override;
  [[nodiscard]] const SparseMatrix& preconditioner(Symmetry symmetry) override;
  [[nodiscard]] Tolerances tolerances(const Vector& /*x*/) const override { return tolerances_; }
  [[nodiscard]] double allowed_fraction(const Vector& x, const Vector& step) const override;
  [[nodiscard]] double guarded_norm(const Vector& residual) const override;

 private:
  void make_velocity_basis();
  void make_flow_basis();
  [[nodiscard]] Vector velocity(const Vector& x) const { return velocity_basis_.expand(x) + driven_velocity_; }
  /// Without what the medium's own boundaries prescribe.
  [[nodiscard]] Vector moving_flow(const Vector& x, const Vector& velocity) const;
  /// Returns the medium's forces on the coordinates.
  Vector project(const Vector& on_medium, const Vector& on_bodies, Vector& result) const;

  const Structure* structure_;
  const Stage* stage_;
  Medium* medium_;
  double tolerance_;
  CoupledMatrix* matrix_;
  Timers* timers_;

  StructureTerms terms_;
  Constraints supports_;
  std::optional<Basis> flow_basis_;  ///< only a factorization needs it as a matrix
  Basis velocity_basis_;
  Vector driven_velocity_;  ///< what the supports prescribe

  Tolerances tolerances_{};
  double support_power_ = 0;
  const Vector* on_medium_ = nullptr;
  Vector on_bodies_;
  Vector through_medium_;  ///< on the coordinates
  Vector product_;
  SparseMatrix general_matrix_;
};

}  // namespace rodfsi
