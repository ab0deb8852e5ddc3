#include "model/planar/measurements.h"

#include <fmt/format.h>

#include "core/threads.h"
#include "model/planar/checks.h"

namespace rodfsi {
namespace {

// Shares of the least thickness.
constexpr double touching_gap = 0.01;
constexpr double exit_gap = 0.25;
/// Of the gap. The barrier then pushes a million times as hard as any load of the case.
constexpr double crushing_gap = 1e-3;

}  // namespace

std::vector<std::optional<FlowSample>> sample_flow(const PlanarMedium& medium, const Vector& q, const Vector& flow,
                                                   const std::vector<Vec2>& points) {
  const std::unique_ptr<PointFlow> solved = medium.point_flow(q, flow);
  const Background background = existing(medium.background());
  std::vector<std::optional<FlowSample>> samples;
  for (const Vec2& point : points) {
    const PointFlow::Reading found = solved->at(point);
    samples.emplace_back();
    if (found.is_inside)
      samples.back() = {found.velocity + background.velocity(point), found.pressure + background.pressure(point)};
  }
  return samples;
}

void Measurements::observe(const Observation& end) {
  seen_ = &end;
  const Surfaces& surfaces = contact_->surfaces();
  const Surfaces::Points points = surfaces.positions(end.q);
  do_both([&] { closest_ = surfaces.closest(points); }, [&] { surfaces.note_clearance(points); }, points.size() > 4096);
  if (!end.rates) return;

  flow_ = run_->medium.report(end.rates->flow);
  on_obstacles_ = loads_on_obstacles(*end.rates);
  if (model_->probes.empty() || !model_->medium.has_flow()) return;
  std::vector<Vec2> places;
  std::ranges::transform(model_->probes, std::back_inserter(places), &Probe::position);
  at_probes_ = sample_flow(run_->medium, end.q, end.rates->flow, places);
}

/// Through their roots, and by contact.
std::vector<Wrench> Measurements::loads_on_obstacles(const Rates& rates) const {
  const std::vector<Boundary>& boundaries = model_->domain.boundaries;
  std::vector<Wrench> loads(boundaries.size());
  const auto add = [&](int boundary, const Vec2& place, const Vec2& force, double couple = 0) {
    if (const std::optional<Vec2>& center = boundaries[boundary].obstacle_center)
      loads[boundary].add(place - *center, force, couple);
  };
  for (int k = 0; k < length_of(model_->planar_bodies); ++k) {
    for (const Root& root : run_->scene.outlines[k].roots) {
      if (root.host >= 0 || !boundaries[root.boundary].obstacle_center) continue;
      const Wrench load = model_->planar_bodies[k]->load_on_support(root.s > 0 ? 1 : 0, rates);
      add(root.boundary, root.foot - root.shift, load.force, load.moment);
    }
  }
  if (is_in_contact()) contact_->barrier(rates.geometry).visit_wall_forces(add);
  return loads;
}

StepReport Measurements::attempt(const Observation& end) {
  // A polygon's contact forces are not quite normal to a round wall.
  require_balanced(*model_, run_->scene, end.solved().loads, flow_, is_within(2 * model_->contact.gap));
  return {};
}

std::vector<Warning> Measurements::warnings() const {
  std::vector<Warning> found;
  if (closest_ && is_in_contact()) {
    const Surfaces& surfaces = contact_->surfaces();
    const int body = surfaces.vertices()[std::min(closest_->vertex, closest_->segment)].body;
    const std::string place =
        model_->planar_bodies[body]->is_rigid() ? "" : fmt::format(", near s = {:.3g}", surfaces.arc_length(*closest_));
    found.push_back({"contact",
                     fmt::format("contact first acts at t = {:.6g}, between {}{}", seen_->step.to,
                                 surfaces.title(*closest_), place),
                     true});
  }
  for (int k = 0; k < length_of(model_->planar_bodies); ++k) {
    const double pressure = flow_.body_pressures.empty() ? 0 : flow_.body_pressures[k];
    std::ranges::move(model_->planar_bodies[k]->warnings(seen_->q, pressure), std::back_inserter(found));
  }
  if (seen_->rates)
    std::ranges::move(doubts_of(*model_, run_->scene, flow_, seen_->solved().powers.dissipation),
                      std::back_inserter(found));
  return found;
}

/// A body is at an open side, or without contact two bodies touch.
std::optional<DeadEnd> Measurements::dead_end() const {
  const Scene& scene = run_->scene;
  const Surfaces& surfaces = contact_->surfaces();
  if (const auto exit = surfaces.near_open_side(surfaces.positions(seen_->q), exit_gap * scene.least_thickness())) {
    DeadEnd end{{fmt::format("{} reached the open side '{}'", scene.title(surfaces.vertices()[exit->vertex].body, -1),
                             scene.domain.boundaries[surfaces.vertices()[exit->segment].boundary].name),
                 "it cannot leave the fluid, so enlarge 'domain', lower 'time.end', or end the run by 'time.until'"},
                0,
                "a rod has reached an open side, within its thickness of meeting 'time.until', so the run ends here"};
    if (seen_->rates) {
      const double speed = relative_distance(model_->planar_bodies, seen_->solved().velocity) * scene.greatest_length();
      end.arrival = seen_->step.to + 2 * scene.least_thickness() / speed;
    }
    return end;
  }
  if (closest_ && model_->contact.enabled && is_within(crushing_gap * model_->contact.gap)) {
    return DeadEnd{{surfaces.title(*closest_) + " are driven into each other",
                    "change the 'motion' or the prescribed shape that leads there, or give a rigid rod a stiffness"}};
  }
  if (model_->contact.enabled || !closest_ || !is_within(touching_gap * scene.least_thickness())) return std::nullopt;
  return DeadEnd{{surfaces.title(*closest_) + " touch", "remove 'contact: off' to let them push each other"}};
}

void Measurements::add_columns(Columns& columns) const {
  columns.add(
      {}, "triangles", "the size of the mesh",
      [this] {
        const std::optional<FlowGrid> grid = run_->medium.grid();
        return grid ? std::optional(length_of(grid->mesh.triangles)) : std::nullopt;
      },
      Timing::held);
  columns.add({}, "min_gap", "the least distance between [bodies that can make contact](method.md#contact)",
              [this] { return closest_ ? std::optional(closest_->distance) : std::nullopt; });
  add_boundary_columns(columns);
  add_probe_columns(columns);
}

void Measurements::add_boundary_columns(Columns& columns) const {
  const std::vector<Boundary>& boundaries = model_->domain.boundaries;
  const auto of_fluid = [this](int k, auto part) {
    return
        [this, k, part] { return flow_.boundaries.empty() ? std::nullopt : std::optional(flow_.boundaries[k].*part); };
  };
  for (int k = 0; k < length_of(boundaries); ++k) {
    if (!boundaries[k].obstacle_center) continue;
    const Columns::Owner obstacle{"OBSTACLE", boundaries[k].name};
    const auto force = of_fluid(k, &BoundaryTotals::force);
    const auto torque = of_fluid(k, &BoundaryTotals::torque);
    columns.add_pair(obstacle, "force", "from the fluid", force, Timing::rate);
    columns.add(
        obstacle, "torque",
        "from the fluid, anticlockwise about its centre, which for several holes of one name is their common centroid",
        torque, Timing::rate);
    const char* total = "likewise, with the rods that it carries or that touch it";
    columns.add_pair(
        obstacle, "total_force", total,
        [this, k, force] {
          return on_obstacles_.empty() ? std::nullopt
                                       : std::optional<Vec2>(force().value_or(Vec2::Zero()) + on_obstacles_[k].force);
        },
        Timing::rate);
    columns.add(
        obstacle, "total_torque", total,
        [this, k, torque] {
          return on_obstacles_.empty() ? std::nullopt : std::optional(torque().value_or(0) + on_obstacles_[k].moment);
        },
        Timing::rate);
  }
  for (int k = 0; k < length_of(boundaries); ++k) {
    if (boundaries[k].is_far) continue;
    columns.add({"BOUNDARY", boundaries[k].name}, "flux", "out of the fluid; obstacles have one too",
                of_fluid(k, &BoundaryTotals::flux), Timing::rate);
  }
}

void Measurements::add_probe_columns(Columns& columns) const {
  const auto at_probe = [this](int k, auto part) {
    return [this, k, part] {
      const std::optional<FlowSample> sample = at_probes_.empty() ? std::nullopt : at_probes_[k];
      return sample ? std::optional((*sample).*part) : std::nullopt;
    };
  };
  for (int k = 0; k < length_of(model_->probes); ++k) {
    const Columns::Owner probe{"PROBE", model_->probes[k].name};
    columns.add_pair(probe, "velocity", "the fluid's velocity there", at_probe(k, &FlowSample::velocity), Timing::rate);
    columns.add(probe, "pressure", "the pressure there", at_probe(k, &FlowSample::pressure), Timing::rate);
  }
}

}  // namespace rodfsi
