#pragma once

#include <vector>

#include "model/model_run.h"
#include "results/manifest.h"

namespace rodfsi {

/// Whether a step that ends at t is the first to reach a multiple of `every` since the time `last`.
[[nodiscard]] bool reaches_next(double every, double last, double t);

/// The ParaView series fluid.pvd, rods.pvd, bodies.pvd and tracers.pvd. A frame is whole before a series names it.
class Frames {
 public:
  /// Goes on after the frames at `times`, and removes any later ones. The manifest must outlive it.
  Frames(Manifest& manifest, const Model& model, bool has_tracers, double every, std::vector<double> times);

  /// The time of the next frame in a step, if one is left: the next multiple of the interval.
  [[nodiscard]] std::optional<double> next_in(const Step& step) const;
  /// Whether there are frames, and none of this time yet.
  [[nodiscard]] bool lacks(double t) const { return every_ != infinity && (times_.empty() || times_.back() < t); }

  /// Writes the bodies, and the flow around them if there is one. Only a planar run has a picture of that.
  void write(const ModelRun& run, FrameTime time, const ShownBodies& state, const std::optional<FlowPicture>& flow,
             const std::vector<PointSet>& point_sets);

  /// Adds the new frames to the series, unless that was done less than `least_seconds` ago.
  void list_new(double least_seconds);

  [[nodiscard]] const std::vector<double>& times() const { return times_; }

 private:
  void write_series();

  Manifest* manifest_;
  std::vector<const char*> series_;
  double every_;
  std::vector<double> times_;
  std::size_t listed_ = 0;
  Stopwatch since_listing_;
};

}  // namespace rodfsi
