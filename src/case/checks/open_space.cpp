#include <fmt/format.h>

#include "case/checks/checks.h"
#include "fluid/ambient.h"
#include "model/planar/checks.h"

namespace rodfsi {
namespace {

constexpr int moments_checked = 12;
constexpr int places_on_obstacle = 16;

void check_ambient(const ParsedCase& parsed, const Ambient& ambient, Case& result, Problems& problems) {
  const Ambient::Traits& traits = ambient.traits();
  const FluidSettings& fluid = result.model.fluid;
  if (fluid.permeability && fluid.depends_on_place()) {
    problems.fail(parsed.places.ambient,
                  "'fluid.ambient' does not go with a 'permeability' if that or the viscosity varies in space; drive "
                  "the flow by the sides of a 'domain.box'");
  }
  if ((parsed.polymer || fluid.permeability || fluid.depends_on_place()) && !traits.is_uniform) {
    problems.fail(parsed.places.ambient,
                  "'fluid.ambient' must be the same everywhere with a 'polymer', a 'permeability' or a viscosity that "
                  "varies in space; for a shear, use a periodic 'domain.box' whose walls move");
  }
  if (fluid.depends_on_rate() && !traits.is_linear) {
    problems.fail(parsed.places.ambient,
                  "'fluid.ambient' must be linear in x and y if the viscosity depends on the shear rate; use a shear "
                  "or an extension, or a 'domain.box'");
  }
  // A flow that a slender body's plane cuts may leave that plane.
  const bool leaves_plane = result.model.medium.is_round && !traits.keeps_volume;
  warn_of_ambient(traits.keeps_volume || leaves_plane, traits.is_stokes || leaves_plane, traits.slips, result.warnings);
}

void check_loads(const ParsedCase& parsed, const Model& model, const Scene& scene, Problems& problems) {
  for (int n = 0; n < (model.signals.empty() ? 1 : moments_checked); ++n) {
    const Stage stage{.step = {.first = scattered(n) * model.time.end}};
    Vector against = Vector::Zero(scene.initial.size());
    try {
      for (const auto& body : model.planar_bodies)
        body->forces_in({model.magnetic_field, -model.fluid.gravity()}, stage)->add_loads(scene.initial, against);
    } catch (const Failure&) {
      return;  // a load that stops being finite ends the run when it gets there
    }
    try {
      require_balanced(model, scene, -against, {}, false);
    } catch (const Failure& failure) {
      problems.fail(parsed.places.domain,
                    fmt::format("{} at t = {:.4g}; {}", failure.what(), stage.step.first, failure.remedy()));
    }
  }
}

/// The velocities of all that is held, through the ambient flow.
std::vector<Vec2> held_velocities(const ParsedCase& parsed, const Case& result, const Scene& scene, double t) {
  const Model& model = result.model;
  std::vector<Vec2> velocities;
  const auto add = [&](const Vec2& place, const Vec2& own) {
    velocities.emplace_back(own - model.fluid.ambient.peek(Arguments::at(place, Instant::estimated(t))));
  };
  const auto add_support = [&](const SupportSettings& held, const Vec2& start, double size) {
    const double dt = 1e-6 * model.time.end;
    const auto at = [&](double time) {
      return held.driven_position ? held.driven_position->peek({.t = Instant::estimated(time)}) : start;
    };
    for (int k = 0; k < 4; ++k)
      add(at(t) + size / 2 * direction(k * pi / 2), dt > 0 ? Vec2((at(t + dt) - at(t)) / dt) : Vec2::Zero());
  };
  for (int k = 0; k < length_of(model.planar_bodies); ++k) {
    const PlanarBody& body = *model.planar_bodies[k];
    if (const int rigid = k - length_of(result.rods); rigid >= 0) {
      const RigidSettings& settings = parsed.bodies[rigid].settings;
      if (settings.support != Support::free) add_support(settings, settings.position, body.length());
      continue;
    }
    for (const int end : both_ends) {
      if (result.rods[k].ends[end].is_fixed())
        add_support(result.rods[k].ends[end], scene.initial.segment<2>(body.node(end * body.elements())),
                    body.length());
    }
  }
  for (const Loop& loop : std::span(model.domain.loops).subspan(1)) {
    for (int k = 0; k < places_on_obstacle; ++k) {
      const Vec2 place = loop.at(loop.length() * k / places_on_obstacle);
      const Vec2 own =
          model.domain.boundaries[loop.boundary_of(0)].velocity.peek(Arguments::at(place, Instant::estimated(t)));
      add(place, own);
    }
  }
  return velocities;
}

/// Smaller imbalances get a warning from the run.
void check_held(const ParsedCase& parsed, const Case& result, const Scene& scene, Problems& problems) {
  for (int n = 0; n < (result.model.signals.empty() ? 1 : moments_checked); ++n) {
    Vec2 net = Vec2::Zero();
    double gross = 0;
    for (const Vec2& velocity : held_velocities(parsed, result, scene, scattered(n) * result.model.time.end)) {
      net += velocity;
      gross += velocity.norm();
    }
    if (net.norm() <= 0.25 * gross) continue;
    problems.fail(parsed.places.domain,
                  fmt::format("a support or an obstacle moves through the fluid, or is held in a stream; that takes a "
                              "net force, for which the whole plane has no Stokes flow; {}",
                              net_force_remedy));
  }
}

}  // namespace

void warn_of_ambient(bool keeps_volume, bool is_stokes, bool slips, std::vector<std::string>& warnings) {
  if (!keeps_volume) {
    warnings.emplace_back(
        "'fluid.ambient' is not a Stokes flow: it has a divergence, so it makes or destroys fluid; check its signs");
  } else if (!is_stokes) {
    warnings.emplace_back(
        "'fluid.ambient' is not a Stokes flow: no pressure balances its viscous force; the run takes it as kept up by "
        "a force on the fluid");
  }
  if (slips) {
    warnings.emplace_back(
        "'fluid.ambient' slips on the wall 'bottom', so the run is that of a wall that moves with it; make it zero at "
        "y = 0");
  }
}

void check_open_space(const ParsedCase& parsed, Case& result, Problems& problems) {
  const Model& model = result.model;
  if (model.is_spatial()) {
    const SpatialAmbient::Traits traits =
        SpatialAmbient(model.fluid.ambient, model.bodies, model.estimated_end()).traits();
    return warn_of_ambient(traits.keeps_volume, traits.is_stokes, traits.slips && model.has_wall(), result.warnings);
  }
  const Scene scene = make_scene(model.domain, model.planar_bodies);
  if (!model.fluid.ambient.is_zero())
    check_ambient(parsed, Ambient(model.fluid, scene, model.estimated_end()), result, problems);
  if (!model.medium.is_meshed) return;
  if (scene.can_change_area() && !model.fluid.gravity().isZero(0)) {
    problems.fail(parsed.places.domain,
                  "with 'fluid.body_force' an unbounded domain has no level of the pressure, which 'section: "
                  "constant-thickness' needs; use constant-area");
  }
  check_loads(parsed, model, scene, problems);
  if (scene.is_held_in_plane()) check_held(parsed, result, scene, problems);
}

}  // namespace rodfsi
