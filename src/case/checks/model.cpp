#include <fmt/format.h>

#include "case/checks/checks.h"
#include "case/completion/scales.h"
#include "core/limits.h"
#include "geometry/free_motions.h"
#include "mesh/generate.h"
#include "model/planar/checks.h"

namespace rodfsi {
namespace {

/// Without a wall, the whole fluid may be free to drift or turn, and would do so infinitely fast under a net force.
void check_fluid_is_held(const ParsedCase& parsed, const Model& model, Problems& problems) try {
  if (holds_fluid(model.domain) || !drives_free_motion(model, make_scene(model.domain, model.planar_bodies))) return;
  problems.fail(parsed.places.domain, fmt::format("{}; {}", unheld_fluid().what(), unheld_fluid().remedy()));
} catch (const Failure&) {
  // A load that stops being finite ends the run when it gets there.
}

void warn_of_idle_drive(const Model& model, std::vector<std::string>& warnings) {
  const Lattice& lattice = model.domain.lattice;
  const VectorFunction& force = model.fluid.body_force;
  if (lattice.empty() || force.is_zero() || holds_fluid(model.domain)) return;
  for (const int period : free_periods(make_scene(model.domain, model.planar_bodies))) {
    double net = 0;
    double gross = 0;
    for (Arguments at : places_in_fluid(model.domain, 2000)) {
      at.t = Instant::estimated(model.time.end * scattered(1));
      net += force.peek(at).dot(lattice.edge(period).normalized());
      gross += force.peek(at).norm();
    }
    if (std::abs(net) <= 0.02 * gross) continue;
    warnings.emplace_back(
        "no wall, obstacle or support resists a flow along the period, so the mean flow is held at zero, and a "
        "pressure "
        "gradient balances the mean of 'fluid.body_force'; add a wall if that force is meant to drive a flow");
    return;
  }
}

void check_forces(const ParsedCase& parsed, const Model& model, Problems& problems) {
  const int per_stretch = model.is_spatial() ? 18 : 9;
  const int of_sphere = model.is_spatial() ? 75 : 40;
  const int of_ellipsoid = 243;
  int forces = 0;
  for (const auto& body : parsed.bodies)
    forces += RoundShape(body.settings).solids.front().is_sphere() ? of_sphere : of_ellipsoid;
  for (int k = 0; k < length_of(parsed.rods); ++k) {
    forces += per_stretch * (std::max(model.bodies[k]->elements(), 6) + 4);
    for (const EndSettings& end : parsed.rods[k].settings.ends) forces += end.shape == EndShape::head ? of_sphere : 0;
  }
  if (forces <= limits::slender_forces) return;
  problems.fail(parsed.places.slender_body, fmt::format("'slender_body' would have about {} unknown forces, more than "
                                                        "the limit of {}; use fewer rods, 'elements' or bodies",
                                                        forces, limits::slender_forces));
}

void check_size(const ParsedCase& parsed, const Model& model, Problems& problems) {
  double outline_points = 0;
  double length = 0;
  for (const auto& body : model.bodies) {
    length += body->length();
    outline_points += 20 * std::sqrt(body->length() / model.contact.gap);  // as Surfaces divides a gently bent rod
    if (!body->is_rigid() && model.contact.gap > body->length() / 10) {
      problems.fail(parsed.places.contact,
                    fmt::format("'contact.gap' is {:.4g}, over a tenth of the length of {} {}; lower it",
                                model.contact.gap, body->kind(), quote(body->name())));
    }
    if (model.contact.gap < 1e-7 * body->length()) {
      problems.fail(parsed.places.contact,
                    fmt::format("'contact.gap' is {:.4g}, below the limit of 1e-7 times the length of {} {}; raise it",
                                model.contact.gap, body->kind(), quote(body->name())));
    }
  }
  if (!model.is_spatial() && outline_points > limits::outline_points) {
    problems.fail(
        parsed.places.contact,
        fmt::format("the outlines would have about {:.2g} points, more than the limit of {}; raise 'contact.gap'",
                    outline_points, limits::outline_points));
  }
  if (model.medium.is_round) check_forces(parsed, model, problems);
  if (!model.medium.is_meshed) return;
  if (const double triangles = estimate_triangles(model.domain, length, model.mesh);
      !(triangles <= limits::triangles)) {
    problems.fail(parsed.places.mesh,
                  fmt::format("the mesh would have about {:.2g} triangles, more than the limit of {}; raise "
                              "'mesh.near' or 'mesh.far'",
                              triangles, limits::triangles));
  }
  if (model.mesh.stretch > 1 &&
      model.domain.area() > 1.001 * limits::channel_aspect * model.domain.lattice.edge(0).squaredNorm())
    problems.fail(parsed.places.domain,
                  fmt::format("the channel is more than the limit of {} periods high; lengthen the period, which does "
                              "not change this flow",
                              limits::channel_aspect));
  try {
    const Scene scene = make_scene(model.domain, model.planar_bodies);
    require_within_precision(scene, scene.initial, model.mesh);
  } catch (const Failure& failure) {
    problems.fail(parsed.places.domain, fmt::format("{}; {}", failure.what(), failure.remedy()));
  }
}

/// A period takes some eight steps at least.
void check_periods(const ParsedCase& parsed, const Model& model, Problems& problems) {
  constexpr double least_steps = 8;
  if (!model.time.is_adaptive() || model.time.until != Until::end) return;
  const double most = limits::steps / least_steps;
  if (!repeats_more_often(model.signals, model.time.end, most)) return;
  problems.fail(
      parsed.places.time,
      fmt::format("a formula of t swings more than {:.3g} times before 'time.end', which takes more than the limit of "
                  "{} steps; lower 'time.end', or check the unit of the frequency",
                  most, limits::steps));
}

}  // namespace

void check_model(const ParsedCase& parsed, Case& result, Problems& problems) {
  const Model& model = result.model;
  check_beats(parsed, result, problems);
  if (!model.domain.is_bounded() || !model.fluid.ambient.is_zero()) check_open_space(parsed, result, problems);
  if (model.medium.is_meshed) check_fluid_is_held(parsed, model, problems);
  if (model.medium.is_meshed) warn_of_idle_drive(model, result.warnings);
  check_size(parsed, model, problems);
  check_periods(parsed, model, problems);
}

}  // namespace rodfsi
