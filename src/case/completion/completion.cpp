#include "case/passes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "body/rigid/rigid_body.h"
#include "case/completion/elements.h"
#include "case/completion/scales.h"

namespace rodfsi {
namespace {

/// What a body asks of the defaults.
struct Demands {
  double mesh_size = infinity;      ///< on its outline
  double coarsest_mesh = infinity;  ///< a user's larger size gets a warning
  double contact_gap = infinity;
  double contact_force = 0;
  double frequency = 0;  ///< of its forcing
};

/// To ten digits, so that the resolved case reads well and gives the same run.
double settle(Choices& choices, const Automatic<double>& key, double chosen) {
  return choices.settle(key, rounded(chosen, 10));
}

/// For something that nothing drives, but others push.
double least_force(const Model& model, double length) {
  return 1e-3 * model.medium.resistance(length) * length / (model.is_steady() ? 1 : model.time.end);
}

Demands demands_of(const Model& model, const RodSettings& rod, const RodScales& scales) {
  const bool is_steady = model.is_steady();
  const double of_shape = rod.has_prescribed_shape
                              ? least_force(model, rod.length) + model.medium.resistance(rod.length) * rod.length *
                                                                     scales.frequency *
                                                                     std::min(scales.curvature * rod.length, 1.0)
                              : scales.greatest_bending * (10 / rod.length + 2 * scales.curvature) / rod.length;
  const double wavelength = 2 * pi / scales.forcing_wavenumber;
  const double element = rod.length / rod.elements;
  // The fluid should feel every way in which the elements can move. At the first instant nothing else resists.
  return {.mesh_size = std::min(
              {rod.length / 25, std::max(wavelength / 12, rod.length / 400), (is_steady ? 0.5 : 1.5) * element}),
          .coarsest_mesh = std::min({rod.length / 4, wavelength / 4, is_steady ? element : infinity}),
          .contact_gap = scales.least_thickness / 10,
          .contact_force = scales.force + of_shape,
          .frequency = scales.frequency};
}

Demands demands_of(const Model& model, const RigidSettings& settings, const RigidScales& scales) {
  const RigidBody body(settings, 0);
  return {.mesh_size = settings.rim->length() / 32,
          .contact_gap = body.nominal_thickness() / 10,
          .contact_force = scales.force > 0 ? 2 * scales.force : least_force(model, body.length()),
          .frequency = scales.frequency};
}

Demands stricter(const Demands& a, const Demands& b) {
  return {std::min(a.mesh_size, b.mesh_size), std::min(a.coarsest_mesh, b.coarsest_mesh),
          std::min(a.contact_gap, b.contact_gap), std::max(a.contact_force, b.contact_force),
          std::max(a.frequency, b.frequency)};
}

/// How far apart the walls of an empty channel are, if they are straight and nothing varies along them; else 0. Its
/// flow is then the same at each cross-section, however short its period is.
double plain_channel_height(const ParsedCase& parsed) {
  const Domain& domain = parsed.model.domain;
  const FluidSettings& fluid = parsed.model.fluid;
  if (domain.lattice.count() != 1 || domain.loops.size() > 1 || parsed.has_bodies() || !parsed.species.empty() ||
      fluid.permeability || fluid.depends_on_place() || !fluid.body_force.is_constant())
    return 0;
  const Vec2 period = domain.lattice.edge(0);
  const Loop& cell = domain.loops.front();
  int walls = 0;
  for (int k = 0; k < length_of(cell.points()); ++k) {
    const Boundary& wall = domain.boundaries[cell.boundary_of(k)];
    if (wall.is_periodic()) continue;
    const Segment side = cell.segment(k);
    if (++walls > 2 || wall.is_open() || std::abs(cross(side.to - side.from, period)) > 1e-9 * period.squaredNorm())
      return 0;
    for (int n = 1; n < 200; ++n) {
      const auto velocity_at = [&](double u) {
        return wall.velocity.peek(
            Arguments::at(side.at(u), Instant::estimated(scattered(n / 20) * parsed.model.time.end)));
      };
      if (velocity_at(scattered(n)) != velocity_at(0.5)) return 0;
    }
  }
  return domain.area() / period.norm();
}

void choose_mesh(const ParsedCase& parsed, const Demands& demands, Choices& choices, Case& result) {
  const Domain& domain = parsed.model.domain;
  double near = demands.mesh_size;
  for (int k = 1; k < length_of(domain.loops) && parsed.rods.empty(); ++k)
    near = std::min(near, domain.loops[k].length() / 32);
  if (parsed.rods.empty()) near = std::min(near, parsed.shortest_bump / 24);
  const double given_near = parsed.automatic.mesh_near.given.value_or(0);
  if (given_near > demands.coarsest_mesh * 1.001) {
    result.warnings.push_back(
        fmt::format("'mesh.near' is {:.4g}, too coarse to resolve the rods and their forcing; "
                    "lower it to about {:.2g}, or leave the key out",
                    given_near, near));
  }
  const bool linear = parsed.model.fluid.element == Element::p1_p1;
  const double width = domain.width();
  // Without bodies the flow itself is the result, and the mesh is made only once. Rigid ones take long steps, and
  // feel each other only through the cells between them.
  const double cells_across = (parsed.rods.empty() ? (parsed.has_bodies() ? 10 : 16) : 6) * (linear ? 4 : 1);
  MeshSettings& mesh = result.model.mesh;
  const double far = std::max(width / cells_across, domain.is_bounded() ? given_near : 0);
  mesh.far = domain.is_bounded() ? settle(choices, parsed.automatic.mesh_far, far) : infinity;
  mesh.near = settle(choices, parsed.automatic.mesh_near, std::min(near / (linear ? 8 : 1), mesh.far));
  mesh.growth = settle(choices, parsed.automatic.mesh_growth,
                       std::clamp((domain.is_bounded() ? mesh.far : far) / ((linear ? 0.7 : 0.4) * width), 0.05, 0.45));
  constexpr double most_cells_across_channel = 256;
  const double size = std::min(mesh.far, domain.lattice.narrowest() / 4);
  mesh.stretch = std::max(plain_channel_height(parsed) / (most_cells_across_channel * size), 1.0);
}

/// Sizes that the user has given stand, unless the fluid has layers that no size foresees.
void choose_mesh_tolerance(const ParsedCase& parsed, Choices& choices, Case& result) {
  const auto& automatic = parsed.automatic;
  const FluidSettings& fluid = result.model.fluid;
  const bool has_layers = fluid.permeability || fluid.depends_on_place() || parsed.polymer;
  const bool is_fixed = (automatic.mesh_near.given || automatic.mesh_far.given) && !has_layers;
  const double usual =
      result.accuracy > 0 ? rounded(std::max(result.accuracy / 5, 1e-6), 3) : MeshSettings::usual_tolerance;
  result.model.mesh.tolerance =
      choices.settle(automatic.mesh_tolerance, is_fixed || fluid.element == Element::p1_p1 ? 0 : usual);
}

double default_tolerance(Scheme scheme) {
  if (scheme == Scheme::bdf) return 5e-4;
  return scheme == Scheme::bdf2 ? 7e-4 : 1e-4;
}

void choose_times(const ParsedCase& parsed, const Demands& demands, Choices& choices, Case& result) {
  const auto& automatic = parsed.automatic;
  TimeSettings& time = result.model.time;
  const bool adaptive = time.step == 0 || automatic.time_tolerance.given;
  time.scheme = choices.settle(automatic.scheme, adaptive ? Scheme::bdf : Scheme::bdf2);
  if (adaptive) {
    time.tolerance = settle(choices, automatic.time_tolerance, default_tolerance(time.scheme));
    // Rods notice a forcing by their own error, so with them this only keeps about ten steps in a period.
    time.forcing_tolerance = parsed.rods.empty() ? std::min(0.1 * time.tolerance, 1e-3) : 1e-3;
    time.max_step = settle(choices, automatic.max_step, std::max(time.end / 50, time.step));
  }
  double weight = 1;
  for (const ParsedBody& body : parsed.bodies) weight = std::max(weight, body.settings.error_weight());
  result.model.solver.tolerance =
      settle(choices, automatic.solver_tolerance, adaptive ? std::min(time.tolerance / weight, 1e-3) : 1e-6);

  // What the variables do to the forcing is not known yet, so only the time itself can set a period.
  VariableHistory held = *parsed.estimate;
  held.follow({0}, {held.last_estimated()});
  const double period = automatic.period.given ? 0 : forcing_period(result.model.signals, {time.end, &held});
  if (automatic.period.given || period > 0)
    time.period = choices.settle(automatic.period, period > 0 ? rounded(period, 12) : 0);

  // A run that may stop long before its end must still have frames.
  const bool may_stop = time.until != Until::end;
  const double every =
      may_stop && time.period > 0 ? std::clamp(time.period / 16, time.end / 2000, time.end / 100) : time.end / 100;
  result.output.every = settle(choices, automatic.output_every, every);
  result.output.average_is_open = may_stop && !automatic.output_average.given;
  const Vec2 window = default_window(time.end, time.period);
  result.output.average = result.output.average_is_open ? window : choices.settle(automatic.output_average, window);
  if (result.output.average.y() > time.end * (1 + 1e-9))
    result.warnings.emplace_back(
        "'output.average' reaches beyond 'time.end'; the means cover only the part that is run");
  // Over less than half a period, any forcing looks like one swing that takes the whole run.
  const bool swings = demands.frequency * time.end > pi;
  if (const double per_period = 2 * pi / (demands.frequency * time.step); !adaptive && swings && per_period < 8) {
    result.warnings.push_back(
        fmt::format("'time.step' gives {:.2g} steps to a period of the forcing, too few to resolve it; "
                    "lower it, or leave the key out",
                    per_period));
  }
}

/// Of the formulas that act where only the finished scene tells.
void add_scene_signals(const ParsedCase& parsed, Model& model) {
  std::vector<Arguments> places = parsed.places_in_scene();
  for (const Function& part : {model.fluid.ambient.x, model.fluid.ambient.y, model.fluid.ambient.z}) {
    if (part.uses_time()) model.signals.push_back({part, places});
  }
  if (parsed.scene_signals.empty()) return;
  if (model.domain.is_bounded()) {
    for (const Arguments& place : places_in_fluid(model.domain, 64)) places.push_back(place);
  }
  for (const auto& [function, boundary] : parsed.scene_signals)
    model.signals.push_back({function, boundary >= 0 && model.domain.is_bounded()
                                           ? places_on_boundary(model.domain, boundary, 17)
                                           : places});
}

bool drives_flow(const Domain& domain) {
  return std::any_of(domain.boundaries.begin(), domain.boundaries.end(), [](const Boundary& boundary) {
    return !boundary.velocity.is_zero() || !boundary.pressure.is_zero();
  });
}

bool has_preferred_direction(const ParsedCase& parsed) {
  const Model& model = parsed.model;
  const auto is_pulled = [](const ParsedRod& rod) {
    const FeedbackSettings& feedback = rod.settings.feedback;
    return feedback.reads_value_or_rate(reading_x) || feedback.reads_value_or_rate(reading_y) ||
           feedback.reads_value_or_rate(reading_z) || feedback.reads[reading_angle] ||
           rod.settings.has_load([](const LoadTerms& unit) {
             return !unit.force.isZero(0) || !unit.gradient_force.isZero(0) || !unit.moment.head<2>().isZero(0);
           });
  };
  const auto is_pushed = [](const ParsedBody& body) { return !body.settings.force.is_zero(); };
  return std::any_of(parsed.bodies.begin(), parsed.bodies.end(), is_pushed) || !model.fluid.ambient.is_zero() ||
         model.fluid.depends_on_place() || !model.magnetic_field.is_zero() || !model.fluid.body_force.is_zero() ||
         drives_flow(model.domain) || std::any_of(parsed.rods.begin(), parsed.rods.end(), is_pulled);
}

void warn_of_idle_keys(const ParsedCase& parsed, std::vector<std::string>& warnings) {
  const Model& model = parsed.model;
  std::vector<std::string> idle = parsed.keys_without_effect;
  if (!model.medium.is_meshed && drives_flow(model.domain)) idle.emplace_back("velocity' and 'pressure");
  if (!idle.empty())
    warnings.push_back(fmt::format("{}, so these have no effect: '{}'", parsed.meshless("has no mesh", "solve no flow"),
                                   fmt::join(idle, "', '")));

  bool magnetized = false;
  for (const ParsedRod& rod : parsed.rods)
    magnetized = magnetized || rod.settings.has_load([](const LoadTerms& unit) { return !unit.dipole.isZero(0); });
  for (const ParsedBody& body : parsed.bodies) magnetized = magnetized || !body.settings.magnetization.isZero(0);
  if (magnetized == model.magnetic_field.is_zero())
    warnings.emplace_back("'magnetic_field' and a 'magnetization' act only together, and one of them is zero");
}

}  // namespace

Case complete(const ParsedCase& parsed, const RodNodes& kept, Choices& choices) {
  Case result{.model = parsed.model,
              .probes = parsed.probes,
              .output = {.directory = parsed.directory, .shapes = parsed.shapes},
              .geometry = parsed.geometry,
              .data = parsed.data.copies,
              .warnings = parsed.warnings};
  Model& model = result.model;
  if (parsed.drawn_scale != 1) choices.settle(parsed.automatic.file_scale, parsed.drawn_scale);

  for (const ParsedRod& rod : parsed.rods) {
    const auto is_same = [&](const TracedBeat& beat) { return beat.fit == rod.waveform; };
    if (rod.waveform && std::none_of(result.beats.begin(), result.beats.end(), is_same))
      result.beats.push_back({rod.settings.name, rod.waveform, rod.beat_period});
  }
  model.has_preferred_direction = has_preferred_direction(parsed);

  const std::vector<RigidScales> rigid_scales = measure_rigid_scales(parsed);
  const std::vector<RodScales> scales = measure_scales(parsed, rigid_scales);
  result.rods = choose_elements(parsed, scales, choices, result.warnings);
  keep_nodes(kept, result.rods, result.warnings);
  Demands demands;
  for (int k = 0; k < length_of(parsed.bodies); ++k) {
    demands = stricter(demands, demands_of(model, parsed.bodies[k].settings, rigid_scales[k]));
    for (const FunctionOfTime& found : parsed.bodies[k].functions_of_time)
      model.signals.push_back({found.function, places_around(found, parsed.bodies[k].settings)});
  }
  add_scene_signals(parsed, model);
  model.paths = path_signals(parsed);
  for (int k = 0; k < length_of(result.rods); ++k) {
    const RodSettings& rod = result.rods[k];
    demands = stricter(demands, demands_of(model, rod, scales[k]));
    for (const FunctionOfTime& found : parsed.rods[k].functions_of_time)
      model.signals.push_back({found.function, places_of(found, rod.length, rod.features)});
    // A steady motor has a period, as a beat has.
    for (const EndSettings& end : rod.ends) {
      if (!end.motor || end.motor->sets_torque || !end.motor->drive.is_constant() || end.motor->drive.is_zero())
        continue;
      model.signals.push_back(
          {{[speed = end.motor->drive(0)](const Arguments& at) { return std::sin(speed * at.t); }, true},
           {Arguments()}});
    }
  }

  if (model.medium.is_meshed) choose_mesh(parsed, demands, choices, result);
  if (parsed.has_bodies()) {
    model.contact.gap = settle(choices, parsed.automatic.contact_gap, demands.contact_gap);
    model.contact.force = settle(choices, parsed.automatic.contact_force, demands.contact_force);
  }
  if (model.is_steady()) {
    model.solver.tolerance = settle(choices, parsed.automatic.solver_tolerance, 1e-10);
    result.output.every = parsed.automatic.output_every.given.value_or(0);
  } else {
    choose_times(parsed, demands, choices, result);
  }
  const bool has_own_numerics = model.time.step > 0 || (model.medium.is_meshed && parsed.automatic.mesh_near.given);
  result.accuracy = choices.settle(parsed.automatic.accuracy, has_own_numerics ? 0 : 0.01);
  if (model.medium.is_meshed) choose_mesh_tolerance(parsed, choices, result);
  warn_of_idle_keys(parsed, result.warnings);
  return result;
}

}  // namespace rodfsi
