#pragma once

#include "model/model.h"
#include "model/settling/pose.h"
#include "stepping/state.h"

namespace rodfsi {

/// Tells when the bodies have their last shape, and rest or drift at a constant velocity. It compares stretches that
/// grow with the time: going on as in the last one up to the end of the run must change next to nothing.
class SteadyWatch {
 public:
  SteadyWatch(const Model& model, const Vector& initial, double tolerance);

  /// After each step. A stretch with a jump in it tells nothing, as the bodies may not have answered that yet.
  [[nodiscard]] bool is_steady(const State& state, double last_jump);
  void serialize(Archive& archive);

 private:
  [[nodiscard]] static double distance(const Pose& a, const Pose& b);

  const Model* model_;
  double tolerance_;
  Pose first_;

  double range_ = 0;  ///< the farthest from the first pose
  double since_ = 0;
  int steps_ = 0;
  Pose then_;
  Vector velocity_then_;
  double change_ = 0;  ///< the farthest from the pose then
};

}  // namespace rodfsi
