#pragma once

#include "body/rod/feedback/feedback_step.h"
#include "spatial/rod/spatial_elasticity.h"

namespace rodfsi {

/// In the tangent, the sliding up to an element counts as the turn of its first frame about the binormal, less that at
/// s = 0. That keeps it sparse, and is exact for a rod that lies in the plane of its normal.
class SpatialFeedback final : public FeedbackStep {
 public:
  /// `plain` is without the responses. The arguments must outlive it.
  SpatialFeedback(const SpatialRod& rod, const Stage& stage, Instant t, const SpatialElasticity& plain)
      : FeedbackStep(*rod.feedback(), rod.stretching(), stage, t),
        rod_(rod),
        plain_(plain),
        field_(rod.magnetic_field(t)) {}

 private:
  [[nodiscard]] Vector take_shape(const Vector& q) override;
  void read(int site, const Vector& q, RodInputs& inputs) const override;
  [[nodiscard]] ByCoordinates reading_gradients(int site, const Vector& q) const override;
  [[nodiscard]] BlockVector root_turn(const Vector& /*q*/) const override { return first_turn(0); }
  [[nodiscard]] BlockVector stretch_gradient(int point, const Vector& q) const override;
  [[nodiscard]] BlockVector unit_force(const Response& response, int site, const Vector& q) const override;

  /// Of its element.
  [[nodiscard]] double fraction_at(int site) const;
  [[nodiscard]] BlockVector first_turn(int element) const;
  [[nodiscard]] BlockVector sliding_gradient(int site) const;

  const SpatialRod& rod_;
  const SpatialElasticity& plain_;
  Vec3 field_;
  std::vector<ElementStrains> strains_;
  std::vector<double> slidings_;  ///< at the nodes
};

}  // namespace rodfsi
