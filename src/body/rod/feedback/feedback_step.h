#pragma once

#include "body/rod/feedback/feedback.h"
#include "body/rod/feedback/local_system.h"
#include "body/rod/forces/strain_rule.h"
#include "core/sparse.h"

namespace rodfsi {

/// A rod's inner values at the end of a stage, as a function of its coordinates there. The variables are eliminated at
/// each site. Unless the forces are taken at the end, they stay as they are. Each kind of rod tells how it is read.
class FeedbackStep {
 public:
  /// The arguments must outlive it.
  FeedbackStep(const Feedback& feedback, const StrainRule& stretching, const Stage& stage, Instant t);
  FeedbackStep(const FeedbackStep&) = delete;
  FeedbackStep& operator=(const FeedbackStep&) = delete;
  virtual ~FeedbackStep() = default;

  /// Valid until the next call. Throws a StepFailure.
  [[nodiscard]] const Vector& values_at(const Vector& q);

  /// What the change of the responses with q adds to the derivative of DE - F.
  void add_tangent(const Vector& q, BlockMatrix& tangent);

  /// At the last q.
  [[nodiscard]] double fastest_rate();

 protected:
  using ByCoordinates = Eigen::Matrix<double, Eigen::Dynamic, readings, 0, most_block_size>;

  [[nodiscard]] const Feedback::Site& site_at(int site) const { return feedback_->sites()[site]; }

  /// Comes first for each q. Returns the tensions at the points of the stretching rule, without the responses.
  [[nodiscard]] virtual Vector take_shape(const Vector& q) = 0;
  /// Sets the strains. It is given the place, the angle, and as the sliding that less the angle at s = 0.
  virtual void read(int site, const Vector& q, RodInputs& inputs) const = 0;
  /// Likewise without the tension's, and the sliding's is without that of the turn at s = 0.
  [[nodiscard]] virtual ByCoordinates reading_gradients(int site, const Vector& q) const = 0;
  [[nodiscard]] virtual BlockVector root_turn(const Vector& q) const = 0;
  [[nodiscard]] virtual BlockVector stretch_gradient(int point, const Vector& q) const = 0;
  /// Of any but an elongation, and without the moment that a sliding force puts on s = 0.
  [[nodiscard]] virtual BlockVector unit_force(const Response& response, int site, const Vector& q) const = 0;

 private:
  void solve_site(int site, const Vector& q, const Vector& tensions);
  [[nodiscard]] bool solves_tension(int site) const;
  [[nodiscard]] ByCoordinates all_gradients(int site, const Vector& q) const;
  [[nodiscard]] BlockVector stretching_force(int site, const Vector& q) const;

  const Feedback* feedback_;
  const StrainRule* stretching_;
  bool holds_tension_;
  Eigen::Matrix3d to_gauss_;  ///< from the points of the stretching rule
  Vector start_;
  Vector base_;
  LocalSystem::Step step_;
  const RodFormula* elongation_ = nullptr;  ///< if it and the tension depend on each other

  Vector solved_at_;  ///< the rod's own coordinates
  Vector values_;
  std::vector<LocalSystem> systems_;
};

}  // namespace rodfsi
