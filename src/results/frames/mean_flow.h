#pragma once

#include "coupling/passengers/passenger.h"
#include "fluid/flow_raster.h"

namespace rodfsi {

/// The mean velocity at fixed points, over the times in a window at which each is in the fluid.
class MeanFlow final : public Passenger {
 public:
  /// `is_multistep` says that a flow belongs to the end of its step, and not to all of it.
  MeanFlow(const Box& region, bool is_multistep, bool is_meshed = true);

  /// Before each step that it follows, which ends at t. A new window starts it afresh, with the periods that are left.
  /// Returns whether it needs that step.
  [[nodiscard]] bool aim(const Vec2& window, double period, double t, double dt);

  void follow(const FlowStep& step) override;
  void follow_meshless(const MeshlessStep& step) override;
  void add_columns(Columns& /*columns*/) const override {}
  void serialize(Archive& archive) override;

  [[nodiscard]] bool is_empty() const { return covered_.y() <= covered_.x(); }
  [[nodiscard]] const Vec2& covered() const { return covered_; }
  [[nodiscard]] const PixelGrid& grid() const { return grid_; }

  /// For each pixel the mean velocity, and the share of the time for which it was in the fluid.
  [[nodiscard]] Eigen::Matrix3Xd values() const;

 private:
  void add(Vector now, const Background& background, const Stride& stride);

  PixelGrid grid_;
  bool is_multistep_;

  Vec2 window_ = Vec2::Zero();
  Vec2 covered_ = Vec2::Zero();
  Vector sums_;
  Vector last_;  ///< the values at the last step, if it has followed that
};

}  // namespace rodfsi
