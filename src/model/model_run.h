#pragma once

#include "model/model.h"
#include "model/path_search.h"
#include "model/resultants.h"
#include "stepping/stepper.h"

namespace rodfsi {

/// The parts of a model, put together for a Stepper: a PlanarRun or a SpatialRun. It needs a PetscSession.
class ModelRun {
 public:
  /// For a constructor that leaves the stepper to be started or loaded.
  struct Unstarted {};

  ModelRun(const ModelRun&) = delete;
  ModelRun& operator=(const ModelRun&) = delete;
  virtual ~ModelRun() = default;

  /// Throws a DamagedCheckpoint unless a run could start from the sections. It solves and meshes nothing.
  static void require_fit(const Model& model, const Sections& saved);

  [[nodiscard]] Stepper& stepper() { return existing(stepper_); }
  [[nodiscard]] const Stepper& stepper() const { return existing(stepper_); }
  [[nodiscard]] const State& state() const { return stepper().state(); }
  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] Timers& timers() { return timers_; }

  [[nodiscard]] FrameTime start() const { return {.t = stepper().now().at(0), .is_start = true}; }
  [[nodiscard]] FrameTime now() const { return {stepper().now()}; }
  /// A time within the last step.
  [[nodiscard]] FrameTime at(double t) const;

  [[nodiscard]] ShownBodies bodies(FrameTime time) const;
  [[nodiscard]] virtual std::vector<PointSet> point_sets(FrameTime time) const = 0;

 protected:
  explicit ModelRun(Model model);

  /// Once the other parts are there.
  void make_stepper(Medium& medium, const Interaction& contact, std::vector<Component*> components,
                    double least_thickness, Notify notify);
  [[nodiscard]] virtual bool has_overlaps(const Vector& q) const = 0;
  /// The medium's flow at that time.
  [[nodiscard]] Vector flow_at(FrameTime time) const;
  /// Of what the flow carries.
  [[nodiscard]] double field_tolerance() const;

 private:
  Model model_;
  Timers timers_;
  Vector initial_;
  Resultants resultants_;
  PathSearch path_search_;
  std::unique_ptr<MotionWatch> watch_;
  std::optional<Stepper> stepper_;
};

/// Starts at t = 0, or from what an earlier one has saved.
[[nodiscard]] std::unique_ptr<ModelRun> start_run(Model model, Notify notify, const Sections* saved = nullptr);

/// The history's columns without a run, and so without values.
[[nodiscard]] std::vector<ColumnInfo> columns_of(const Model& model);
/// The same with their owners and meanings. They must not be asked for values.
[[nodiscard]] Columns declared_columns(const Model& model);

}  // namespace rodfsi
