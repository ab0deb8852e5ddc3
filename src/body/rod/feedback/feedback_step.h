#pragma once

#include <vector>

#include "body/rod/feedback/feedback.h"
#include "body/rod/feedback/local_system.h"
#include "body/rod/forces/elasticity.h"

namespace rodfsi {

/// A rod's inner values at the end of a stage, as a function of its coordinates there. The variables are eliminated at
/// each site. Unless the forces are taken at the end, they stay as they are.
class FeedbackStep {
 public:
  /// `plain` is without the responses. The arguments must outlive it.
  FeedbackStep(const Feedback& feedback, const Stage& stage, Instant t, const Elasticity& plain, Vec2 field);

  /// Valid until the next call. Throws a StepFailure.
  [[nodiscard]] const Vector& values_at(const Vector& q);

  /// What the change of the responses with q adds to the derivative of DE - F.
  void add_tangent(const Vector& q, BlockMatrix& tangent);

  /// At the last q.
  [[nodiscard]] double fastest_rate();

 private:
  using ByCoordinates = Eigen::Matrix<double, 8, readings>;

  void solve_site(int site, const Vector& q, const Vector& tensions);
  [[nodiscard]] bool solves_tension(int site) const;
  [[nodiscard]] ByCoordinates reading_gradients(int site, const Vector& q) const;
  [[nodiscard]] ElementVector unit_force(const Response& response, int site, const Vector& q) const;

  const Feedback* feedback_;
  const Elasticity* plain_;
  Vec2 field_;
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
