#pragma once

#include "model/model_run.h"
#include "model/planar/contact.h"
#include "model/planar/measurements.h"

namespace rodfsi {

class PlanarRun final : public ModelRun {
 public:
  /// See start_run().
  PlanarRun(Model model, Notify notify, const Sections* saved = nullptr)
      : PlanarRun(Unstarted(), std::move(model), std::move(notify)) {
    stepper().start(saved);
  }
  PlanarRun(Unstarted /*tag*/, Model model_to_run, Notify notify);

  [[nodiscard]] static Columns columns(const Model& model);

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const PlanarMedium& medium() const { return *medium_; }

  /// The last step's flow around the bodies; nothing if the medium has none to show.
  [[nodiscard]] std::optional<FlowPicture> picture(FrameTime time) const;
  [[nodiscard]] std::vector<PointSet> point_sets(FrameTime time) const override;

 private:
  [[nodiscard]] bool has_overlaps(const Vector& q) const override {
    return !contact_.surfaces().overlaps(contact_.surfaces().positions(q)).empty();
  }

  Scene scene_;
  TransportedFields fields_;
  std::unique_ptr<PlanarMedium> medium_;
  RunContext context_;
  Contact contact_;
  Measurements measurements_;
};

}  // namespace rodfsi
