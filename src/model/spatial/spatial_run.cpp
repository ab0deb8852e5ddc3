#include "model/spatial/spatial_run.h"

namespace rodfsi {

SpatialRun::SpatialRun(Unstarted /*tag*/, Model model_to_run, Notify notify)
    : ModelRun(std::move(model_to_run)),
      ambient_(model().fluid.ambient, model().bodies, model().estimated_end()),
      medium_(model().medium.make_spatial({model().space.bodies, ambient_, model().has_wall()})),
      contact_(model().space.bodies, model().space.roots, model().has_wall(), model().contact),
      measurements_(model()),
      tracers_(model()) {
  const FlowMaker make_flow = [this](const Vector& q, const Vector& flow, Instant t) { return whole_flow(q, flow, t); };
  measurements_.attach(*medium_, contact_, make_flow);
  tracers_.attach(make_flow, field_tolerance());
  double least_thickness = infinity;
  for (const auto& body : model().bodies)
    least_thickness = std::min(least_thickness, 2 * body->half_width(body->length() / 2));
  make_stepper(*medium_, contact_, {&measurements_, &tracers_}, least_thickness, std::move(notify));
}

Columns SpatialRun::columns(const Model& model) {
  SpatialMeasurements measurements(model);
  SpatialTracers tracers(model);
  const Observation none;
  return declare_columns(model, {model.bodies.begin(), model.bodies.end()}, {&measurements, &tracers}, none);
}

WholeFlow SpatialRun::flow(FrameTime time) const {
  return whole_flow(
      time.is_start ? initial_coordinates(model().bodies) : time.value_of(state().levels, &MotionLevel::q),
      flow_at(time), time.holds_flow ? stepper().seen().step.end() : time.t);
}

}  // namespace rodfsi
