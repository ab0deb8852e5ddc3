#pragma once

#include "fluid/flow_raster.h"
#include "media/transported_field.h"

namespace rodfsi {

/// The mean velocity at fixed points, over the times in a window at which each is in the fluid.
class MeanFlow {
 public:
  /// `is_multistep` says that a flow belongs to the end of its step, and not to all of it.
  MeanFlow(const Box& region, bool is_multistep, bool is_meshed = true);

  /// Before each step that it follows, which ends at t. A new window starts it afresh, with the periods that are left.
  /// Returns whether it needs that step.
  [[nodiscard]] bool aim(const Vec2& window, double period, double t, double dt);

  /// Until it has followed a step of its window, it may still move.
  [[nodiscard]] bool may_move() const { return sums_.size() == 0 && last_.size() == 0; }
  void move_to(const Box& region) {
    grid_ = PixelGrid::over(region, pixels_);
    region_ = region;
  }

  void follow(const PlanarMedium& medium, const Observation& end);
  void serialize(Archive& archive);

  [[nodiscard]] bool is_empty() const { return covered_.y() <= covered_.x(); }
  [[nodiscard]] const Vec2& covered() const { return covered_; }
  [[nodiscard]] const PixelGrid& grid() const { return grid_; }

  /// For each pixel the mean velocity, and the share of the time for which it was in the fluid.
  [[nodiscard]] Eigen::Matrix3Xd values() const;

 private:
  /// For each pixel the velocity, and 1 if it is in the fluid.
  [[nodiscard]] Vector painted(const FlowGrid& grid, const Vector& flow) const;
  [[nodiscard]] Vector sampled(const PointFlow& flow) const;

  int pixels_;
  Box region_;
  PixelGrid grid_;
  bool is_multistep_;

  Vec2 window_ = Vec2::Zero();
  Vec2 covered_ = Vec2::Zero();
  Vector sums_;
  Vector last_;  ///< the values at the last step, if it has followed that
};

}  // namespace rodfsi
