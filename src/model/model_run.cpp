#include "model/model_run.h"
#include "model/planar/planar_run.h"
#include "model/settling/settling.h"
#include "model/spatial/spatial_run.h"

namespace rodfsi {
namespace {

/// Of the fields, where the steps are constant or there are none.
constexpr double usual_tolerance = 5e-4;

std::unique_ptr<MotionWatch> make_watch(const Model& model, const Vector& initial) {
  const bool settles = model.time.until == Until::steady || model.time.until == Until::periodic;
  return settles ? std::make_unique<Settling>(model, initial) : nullptr;
}

std::unique_ptr<ModelRun> unstarted_run(Model model, Notify notify) {
  if (model.is_spatial())
    return std::make_unique<SpatialRun>(ModelRun::Unstarted(), std::move(model), std::move(notify));
  return std::make_unique<PlanarRun>(ModelRun::Unstarted(), std::move(model), std::move(notify));
}

}  // namespace

ModelRun::ModelRun(Model model)
    : model_(std::move(model)),
      initial_(initial_coordinates(model_.bodies)),
      resultants_(model_.bodies),
      path_search_(model_, [this]() -> const Vector& { return state().q(); }),
      watch_(make_watch(model_, initial_)) {}

void ModelRun::make_stepper(Medium& medium, const Interaction& contact, std::vector<Component*> components,
                            double least_thickness, Notify notify) {
  const auto& inner_viscosity = model_.medium.inner_viscosity;
  components.insert(components.end(), {&path_search_, &resultants_});
  stepper_.emplace(
      model_,
      System{Structure({model_.bodies.begin(), model_.bodies.end()}, {&contact}), medium, std::move(components),
             watch_.get(), inner_viscosity ? inner_viscosity(least_thickness) : 0, model_.medium.resistance},
      timers_, std::move(notify));
}

double ModelRun::field_tolerance() const {
  return model_.time.is_adaptive() ? model_.time.tolerance : usual_tolerance;
}

void ModelRun::require_fit(const Model& model, const Sections& saved) {
  Archive archive(saved);
  unstarted_run(model, {})->stepper().serialize(archive);
}

FrameTime ModelRun::at(double t) const {
  if (t >= state().t()) return now();
  // Steps that only the forcing limits keep no order of their own, but follow it like a parabola.
  const bool is_multistep = model_.time.is_multistep();
  const int order = is_multistep ? std::max(stepper().seen().step.order, 2) : 1;
  FrameTime time{.t = stepper().now().at(t), .order = order, .holds_flow = !is_multistep};
  // A polynomial overshoots where bodies meet. The straight way between two steps is known to be clear.
  if (order > 1 && has_overlaps(time.value_of(state().levels, &MotionLevel::q))) time.order = 1;
  return time;
}

ShownBodies ModelRun::bodies(FrameTime time) const {
  const TimeLevels<Resultants::Level>& known = resultants_.levels();
  ShownResultants resultants{known.empty() ? Vector() : time.value_of(known, &Resultants::Level::values)};
  if (time.t == 0) {
    resultants.weights = {1};
    resultants.times = {0};
  } else if (length_of(known) > std::min(time.order, 1)) {
    resultants.weights = known.weights_at(time.t, std::min(length_of(known), time.order + 1));
    const Step& step = stepper().seen().step;
    for (const Resultants::Level& level : known) resultants.times.push_back(level.t == step.to ? step.last : level.t);
  }
  if (time.is_start) return {time.t, initial_, stepper().initial_inner(), resultants};
  return {time.t, time.value_of(state().levels, &MotionLevel::q), time.value_of(state().levels, &MotionLevel::inner),
          resultants};
}

Vector ModelRun::flow_at(FrameTime time) const {
  const TimeLevels<MotionLevel>& levels = state().levels;
  const int most =
      time.holds_flow ? 1 : std::min({time.order + 1, stepper().seen().step.history + 1, length_of(levels)});
  int count = 1;
  while (count < most && levels[count].flow.size() == state().flow().size()) ++count;
  return levels.extrapolate(time.t, count, &MotionLevel::flow);
}

std::unique_ptr<ModelRun> start_run(Model model, Notify notify, const Sections* saved) {
  std::unique_ptr<ModelRun> run = unstarted_run(std::move(model), std::move(notify));
  run->stepper().start(saved);
  return run;
}

Columns declared_columns(const Model& model) {
  return model.is_spatial() ? SpatialRun::columns(model) : PlanarRun::columns(model);
}

std::vector<ColumnInfo> columns_of(const Model& model) {
  return declared_columns(model).infos();
}

}  // namespace rodfsi
