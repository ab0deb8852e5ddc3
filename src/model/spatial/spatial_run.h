#pragma once

#include "model/model_run.h"
#include "model/spatial/spatial_measurements.h"
#include "model/spatial/spatial_tracers.h"

namespace rodfsi {

class SpatialRun final : public ModelRun {
 public:
  SpatialRun(Unstarted /*tag*/, Model model_to_run, Notify notify);

  [[nodiscard]] static Columns columns(const Model& model);

  /// The medium must have one. It refers to the run.
  [[nodiscard]] WholeFlow flow(FrameTime time) const;
  [[nodiscard]] std::vector<PointSet> point_sets(FrameTime time) const override { return tracers_.point_sets(time); }

 private:
  [[nodiscard]] bool has_overlaps(const Vector& q) const override {
    const std::optional<Hulls::Pair> closest = contact_.closest(q);
    return closest && closest->distance <= 0;
  }
  [[nodiscard]] WholeFlow whole_flow(const Vector& q, const Vector& flow, Instant t) const {
    return {medium_->flow_around(q, flow), ambient_, model().fluid.viscosity, t};
  }

  SpatialAmbient ambient_;
  std::unique_ptr<SpatialMedium> medium_;
  SpatialContact contact_;
  SpatialMeasurements measurements_;
  SpatialTracers tracers_;
};

}  // namespace rodfsi
