#include "model/planar/planar_run.h"

namespace rodfsi {
namespace {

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

}  // namespace

PlanarRun::PlanarRun(Unstarted /*tag*/, Model model_to_run, Notify notify)
    : ModelRun(std::move(model_to_run)),
      scene_(make_scene(model().domain, model().planar_bodies)),
      fields_(make_fields(model())),
      medium_(model().medium.make(
          {scene_, model().planar_bodies, fields_, model().fluid, model().mesh, model().estimated_end(), timers()})),
      context_{.scene = scene_,
               .medium = *medium_,
               .mesh = model().mesh,
               .timers = timers(),
               .end_time = model().time.end,
               .is_adaptive = model().time.is_adaptive(),
               .transient = model().time.transient(),
               .tolerance = field_tolerance(),
               .solver_tolerance = model().solver.tolerance,
               .order = model().time.highest_order()},
      contact_(scene_, model().contact),
      measurements_(model()) {
  make_stepper(*medium_, contact_, components_of(measurements_, fields_), scene_.least_thickness(), std::move(notify));
  measurements_.attach(context_, contact_);
  for (const auto& field : fields_) field->attach(context_);
}

Columns PlanarRun::columns(const Model& model) {
  Measurements measurements(model);
  return declare_columns(model, {model.bodies.begin(), model.bodies.end()},
                         components_of(measurements, make_fields(model)), {});
}

std::optional<FlowPicture> PlanarRun::picture(FrameTime time) const {
  if (state().flow().size() == 0) return std::nullopt;
  return medium_->picture(bodies(time).q, flow_at(time), time);
}

std::vector<PointSet> PlanarRun::point_sets(FrameTime time) const {
  std::vector<PointSet> all;
  for (const auto& field : fields_) field->add_point_sets(all, time);
  return all;
}

}  // namespace rodfsi
