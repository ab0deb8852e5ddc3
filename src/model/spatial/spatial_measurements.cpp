#include "model/spatial/spatial_measurements.h"
#include <fmt/format.h>

namespace rodfsi {

void SpatialMeasurements::observe(const Observation& end) {
  seen_ = &end;
  closest_ = contact_->closest(end.q);
  if (!end.rates || model_->probes.empty() || !model_->medium.has_flow()) return;
  const WholeFlow flow = make_flow_(end.q, end.rates->flow, end.step.end());
  at_probes_.clear();
  for (const Probe& probe : model_->probes) at_probes_.push_back(flow.at(with_z(probe.position, probe.z)));
}

std::vector<Warning> SpatialMeasurements::warnings() const {
  std::vector<Warning> found = medium_->warnings();
  if (closest_ && model_->contact.enabled && closest_->distance < model_->contact.gap) {
    const Hulls::Hull& hull = contact_->hulls().hull(closest_->first);
    const std::string place =
        model_->bodies[hull.body]->is_rigid() ? "" : fmt::format(", near s = {:.3g}", (hull.from + hull.to) / 2);
    found.push_back({"contact",
                     fmt::format("contact first acts at t = {:.6g}, between {}{}", seen_->step.to,
                                 contact_->hulls().title(*closest_), place),
                     true});
  }
  for (const auto& body : model_->bodies) std::ranges::move(body->warnings(seen_->q, 0), std::back_inserter(found));
  return found;
}

std::optional<DeadEnd> SpatialMeasurements::dead_end() const {
  const ContactSettings& contact = model_->contact;
  if (!closest_ || closest_->distance >= (contact.enabled ? 1e-3 : 0.1) * contact.gap) return medium_->dead_end();
  const std::string pair = contact_->hulls().title(*closest_);
  if (!contact.enabled) return DeadEnd{{pair + " touch", "remove 'contact: off' to let them push each other"}};
  return DeadEnd{
      {pair + " are driven into each other",
       "change the 'motion', the 'motor' or the prescribed shape that leads there, or give a rigid rod a stiffness"}};
}

void SpatialMeasurements::add_columns(Columns& columns) const {
  columns.add(
      {}, "triangles", "the size of the mesh", [] { return std::nullopt; }, Timing::held);
  columns.add({}, "min_gap", "the least distance between [bodies that can make contact](method.md#contact)",
              [this] { return closest_ ? std::optional(closest_->distance) : std::nullopt; });
  const auto at_probe = [this](int k, auto part) {
    return [this, k, part] {
      return !at_probes_.empty() && at_probes_[k].is_inside ? std::optional(at_probes_[k].*part) : std::nullopt;
    };
  };
  for (int k = 0; k < length_of(model_->probes); ++k) {
    const Columns::Owner probe{"PROBE", model_->probes[k].name};
    columns.add_triple(probe, "velocity", "the fluid's velocity there", at_probe(k, &SpatialFlow::Reading::velocity),
                       Timing::rate);
    columns.add(probe, "pressure", "the pressure there", at_probe(k, &SpatialFlow::Reading::pressure), Timing::rate);
  }
}

}  // namespace rodfsi
