#pragma once

#include "planar/measurements.h"
#include "planar/path_search.h"
#include "planar/resultants.h"
#include "stepping/stepper.h"

namespace rodfsi {

/// The parts of a planar model, put together for a Stepper. It needs a PetscSession.
class PlanarRun {
 public:
  /// Starts at t = 0, or from what an earlier one has saved.
  PlanarRun(Model model, Notify notify, const Sections* saved = nullptr)
      : PlanarRun(Unstarted(), std::move(model), std::move(notify)) {
    stepper_.start(saved);
  }

  /// Throws a DamagedCheckpoint unless a run could start from the sections. It solves and meshes nothing.
  static void require_fit(const Model& model, const Sections& saved);

  [[nodiscard]] Stepper& stepper() { return stepper_; }
  [[nodiscard]] const Stepper& stepper() const { return stepper_; }
  [[nodiscard]] const State& state() const { return stepper_.state(); }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const PlanarMedium& medium() const { return *medium_; }
  [[nodiscard]] Timers& timers() { return timers_; }

  [[nodiscard]] FrameTime start() const { return {.t = stepper_.now().at(0), .is_start = true}; }
  [[nodiscard]] FrameTime now() const { return {stepper_.now()}; }
  /// A time within the last step.
  [[nodiscard]] FrameTime at(double t) const;

  [[nodiscard]] ShownBodies bodies(FrameTime time) const;
  /// The last step's flow around the bodies; nothing if the medium has none to show.
  [[nodiscard]] std::optional<FlowPicture> picture(FrameTime time) const;
  [[nodiscard]] std::vector<PointSet> point_sets(FrameTime time) const;

 private:
  struct Unstarted {};
  PlanarRun(Unstarted /*tag*/, Model model, Notify notify);
  [[nodiscard]] System system();

  Model model_;
  Timers timers_;
  Scene scene_;
  TransportedFields fields_;
  std::unique_ptr<PlanarMedium> medium_;
  RunContext context_;
  Contact contact_;
  Measurements measurements_;
  Resultants resultants_;
  PathSearch path_search_;
  std::unique_ptr<MotionWatch> watch_;
  Stepper stepper_;
};

/// The history's columns without a run, and so without values.
[[nodiscard]] std::vector<ColumnInfo> columns_of(const Model& model);
/// The same with their owners and meanings. They must not be asked for values.
[[nodiscard]] Columns declared_columns(const Model& model);

}  // namespace rodfsi
