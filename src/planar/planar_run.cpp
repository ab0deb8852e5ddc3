#include "planar/planar_run.h"

#include "planar/settling/settling.h"

namespace rodfsi {
namespace {

/// Of the fields, where the steps are constant or there are none.
constexpr double usual_tolerance = 5e-4;

TransportedFields make_fields(const Model& model) {
  TransportedFields fields;
  for (const MakeField& make : model.fields) fields.push_back(make());
  return fields;
}

std::vector<Component*> components_of(Measurements& measurements, const TransportedFields& fields) {
  std::vector<Component*> all{&measurements};
  for (const auto& field : fields) all.push_back(field.get());
  return all;
}

std::unique_ptr<MotionWatch> make_watch(const Model& model, const Vector& initial) {
  const bool settles = model.time.until == Until::steady || model.time.until == Until::periodic;
  return settles ? std::make_unique<Settling>(model, initial) : nullptr;
}

}  // namespace

PlanarRun::PlanarRun(Unstarted /*tag*/, Model model, Notify notify)
    : model_(std::move(model)),
      scene_(make_scene(model_.domain, model_.bodies)),
      fields_(make_fields(model_)),
      medium_(model_.medium.make(
          {scene_, model_.bodies, fields_, model_.fluid, model_.mesh, model_.estimated_end(), timers_})),
      context_{.scene = scene_,
               .medium = *medium_,
               .mesh = model_.mesh,
               .timers = timers_,
               .end_time = model_.time.end,
               .is_adaptive = model_.time.is_adaptive(),
               .transient = model_.time.transient(),
               .tolerance = model_.time.is_adaptive() ? model_.time.tolerance : usual_tolerance,
               .solver_tolerance = model_.solver.tolerance,
               .order = model_.time.highest_order()},
      contact_(scene_, model_.contact),
      measurements_(model_),
      resultants_(model_.bodies),
      path_search_(model_, [this]() -> const Vector& { return state().q(); }),
      watch_(make_watch(model_, scene_.initial)),
      stepper_(model_, system(), timers_, std::move(notify)) {
  measurements_.attach(context_, contact_);
  for (const auto& field : fields_) field->attach(context_);
}

System PlanarRun::system() {
  const auto& inner_viscosity = model_.medium.inner_viscosity;
  std::vector<Component*> components = components_of(measurements_, fields_);
  components.insert(components.end(), {&path_search_, &resultants_});
  return {Structure({model_.bodies.begin(), model_.bodies.end()}, {&contact_}),
          *medium_,
          std::move(components),
          watch_.get(),
          inner_viscosity ? inner_viscosity(scene_.least_thickness()) : 0,
          model_.medium.resistance};
}

void PlanarRun::require_fit(const Model& model, const Sections& saved) {
  Archive archive(saved);
  PlanarRun(Unstarted(), model, {}).stepper_.serialize(archive);
}

FrameTime PlanarRun::at(double t) const {
  if (t >= state().t()) return now();
  // Steps that only the forcing limits keep no order of their own, but follow it like a parabola.
  const bool is_multistep = model_.time.is_multistep();
  const int order = is_multistep ? std::max(stepper_.seen().step.order, 2) : 1;
  FrameTime time{.t = stepper_.now().at(t), .order = order, .holds_flow = !is_multistep};
  // A polynomial overshoots where bodies meet. The straight way between two steps is known to be clear.
  const Surfaces& surfaces = contact_.surfaces();
  if (order > 1 && !surfaces.overlaps(surfaces.positions(time.value_of(state().levels, &MotionLevel::q))).empty())
    time.order = 1;
  return time;
}

ShownBodies PlanarRun::bodies(FrameTime time) const {
  const TimeLevels<Resultants::Level>& known = resultants_.levels();
  ShownResultants resultants{known.empty() ? Vector() : time.value_of(known, &Resultants::Level::values)};
  if (time.t == 0) {
    resultants.weights = {1};
    resultants.times = {0};
  } else if (length_of(known) > std::min(time.order, 1)) {
    resultants.weights = known.weights_at(time.t, std::min(length_of(known), time.order + 1));
    const Step& step = stepper_.seen().step;
    for (const Resultants::Level& level : known) resultants.times.push_back(level.t == step.to ? step.last : level.t);
  }
  if (time.is_start) return {time.t, scene_.initial, stepper_.initial_inner(), resultants};
  return {time.t, time.value_of(state().levels, &MotionLevel::q), time.value_of(state().levels, &MotionLevel::inner),
          resultants};
}

std::optional<FlowPicture> PlanarRun::picture(FrameTime time) const {
  const TimeLevels<MotionLevel>& levels = state().levels;
  if (state().flow().size() == 0) return std::nullopt;
  const int most =
      time.holds_flow ? 1 : std::min({time.order + 1, stepper_.seen().step.history + 1, length_of(levels)});
  int count = 1;
  while (count < most && levels[count].flow.size() == state().flow().size()) ++count;
  return medium_->picture(bodies(time).q, levels.extrapolate(time.t, count, &MotionLevel::flow), time);
}

std::vector<PointSet> PlanarRun::point_sets(FrameTime time) const {
  std::vector<PointSet> all;
  for (const auto& field : fields_) field->add_point_sets(all, time);
  return all;
}

Columns declared_columns(const Model& model) {
  Measurements measurements(model);
  return declare_columns(model, {model.bodies.begin(), model.bodies.end()},
                         components_of(measurements, make_fields(model)), {});
}

std::vector<ColumnInfo> columns_of(const Model& model) {
  return declared_columns(model).infos();
}

}  // namespace rodfsi
