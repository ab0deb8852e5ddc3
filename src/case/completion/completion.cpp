#include "case/completion/completion.h"

#include <fmt/format.h>

#include <algorithm>

#include "case/completion/elements.h"
#include "case/completion/period.h"

namespace rodfsi {
namespace {

/// To ten digits, so that the resolved case reads well and gives the same run.
double settle(Choices& choices, const Automatic<double>& key, double chosen) {
  return choices.settle(key, rounded(chosen, 10));
}

Demands demands_of(const RodSettings& rod, const RodScales& scales, bool is_steady) {
  const double wavelength = 2 * pi / scales.forcing_wavenumber;
  const double element = rod.length / rod.elements;
  // The fluid should feel every way in which the elements can move. At the first instant nothing else resists.
  return {
      .mesh_size =
          std::min({rod.length / 25, std::max(wavelength / 12, rod.length / 400), (is_steady ? 0.5 : 1.5) * element}),
      .coarsest_mesh = std::min({rod.length / 4, wavelength / 4, is_steady ? element : infinity}),
      .contact_gap = scales.least_thickness / 10,
      .contact_force = scales.force + scales.greatest_bending * (10 / rod.length + 2 * scales.curvature) / rod.length,
      .frequency = scales.frequency};
}

Demands stricter(const Demands& a, const Demands& b) {
  return {std::min(a.mesh_size, b.mesh_size), std::min(a.coarsest_mesh, b.coarsest_mesh),
          std::min(a.contact_gap, b.contact_gap), std::max(a.contact_force, b.contact_force),
          std::max(a.frequency, b.frequency)};
}

void choose_mesh(const Given& given, const Demands& demands, Choices& choices, Case& result) {
  const Domain& domain = given.model.domain;
  double near = demands.mesh_size;
  for (int k = 1; k < length_of(domain.loops) && !given.has_bodies(); ++k)
    near = std::min(near, domain.loops[k].length() / 32);
  const double given_near = given.automatic.mesh_near.given.value_or(0);
  if (given_near > demands.coarsest_mesh * 1.001) {
    result.warnings.push_back(
        fmt::format("'mesh.near' is {:.4g}, too coarse to resolve the rods and their forcing; "
                    "lower it to about {:.2g}, or leave the key out",
                    given_near, near));
  }
  const bool linear = given.model.fluid.element == Element::p1_p1;
  const double width = domain.width();
  // Without bodies the flow itself is the result, and the mesh is made only once.
  const double cells_across = (given.has_bodies() ? 6 : 16) * (linear ? 4 : 1);
  MeshSettings& mesh = result.model.mesh;
  mesh.far = settle(choices, given.automatic.mesh_far, std::max(width / cells_across, given_near));
  mesh.near = settle(choices, given.automatic.mesh_near, std::min(near / (linear ? 8 : 1), mesh.far));
  mesh.growth =
      settle(choices, given.automatic.mesh_growth, std::clamp(mesh.far / ((linear ? 0.7 : 0.4) * width), 0.05, 0.45));
}

double default_tolerance(Scheme scheme) {
  if (scheme == Scheme::bdf) return 5e-4;
  return scheme == Scheme::bdf2 ? 7e-4 : 1e-4;
}

void choose_times(const Given& given, const Demands& demands, Choices& choices, Case& result) {
  const auto& automatic = given.automatic;
  TimeSettings& time = result.model.time;
  const bool adaptive = time.step == 0 || automatic.time_tolerance.given;
  time.scheme = choices.settle(automatic.scheme, adaptive ? Scheme::bdf : Scheme::bdf2);
  if (adaptive) {
    time.tolerance = settle(choices, automatic.time_tolerance, default_tolerance(time.scheme));
    time.max_step = settle(choices, automatic.max_step, std::max(time.end / 50, time.step));
  }
  result.model.solver.tolerance =
      settle(choices, automatic.solver_tolerance, adaptive ? std::min(time.tolerance, 1e-3) : 1e-6);

  const double period = automatic.period.given ? 0 : forcing_period(result.model.signals, time.end);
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
  if (const double per_period = 2 * pi / (demands.frequency * time.step); !adaptive && per_period < 8) {
    result.warnings.push_back(
        fmt::format("'time.step' gives {:.2g} steps to a period of the forcing, too few to resolve it; "
                    "lower it, or leave the key out",
                    per_period));
  }
}

bool drives_flow(const Domain& domain) {
  return std::any_of(domain.boundaries.begin(), domain.boundaries.end(), [](const Boundary& boundary) {
    return !boundary.velocity.is_zero() || !boundary.pressure.is_zero();
  });
}

bool has_preferred_direction(const Given& given) {
  const Model& model = given.model;
  const auto is_pulled = [](const GivenRod& rod) {
    return rod.settings.has_load(
        [](const LoadTerms& unit) { return !unit.force.isZero(0) || !unit.gradient_force.isZero(0); });
  };
  return !model.magnetic_field.is_zero() || !model.fluid.body_force.is_zero() || drives_flow(model.domain) ||
         std::any_of(given.rods.begin(), given.rods.end(), is_pulled);
}

void warn_of_idle_keys(const Given& given, std::vector<std::string>& warnings) {
  const Model& model = given.model;
  std::vector<std::string> idle = given.keys_without_effect;
  if (!model.medium.is_meshed && drives_flow(model.domain)) idle.emplace_back("velocity' and 'pressure");
  if (!idle.empty())
    warnings.push_back(
        fmt::format("friction and drag solve no flow, so these have no effect: '{}'", fmt::join(idle, "', '")));

  bool magnetized = false;
  for (const GivenRod& rod : given.rods) {
    for (const Load& load : rod.settings.loads) magnetized = magnetized || !load.unit.dipole.isZero(0);
  }
  if (magnetized == model.magnetic_field.is_zero())
    warnings.emplace_back("'magnetic_field' and a rod's 'magnetization' act only together, and one of them is zero");
}

}  // namespace

Case complete(const Given& given, const RodNodes& kept, Choices& choices) {
  Case result{.model = given.model,
              .probes = given.probes,
              .output = {.directory = given.directory, .shapes = given.shapes},
              .geometry = given.geometry,
              .warnings = given.warnings};
  Model& model = result.model;
  if (given.drawn_scale != 1) choices.settle(given.automatic.file_scale, given.drawn_scale);

  model.has_preferred_direction = has_preferred_direction(given);

  const std::vector<RodScales> scales = measure_scales(given);
  result.rods = choose_elements(given, scales, choices, result.warnings);
  keep_nodes(kept, result.rods, result.warnings);
  Demands demands;
  for (const GivenBody& body : given.other_bodies) demands = stricter(demands, body.demands);
  for (int k = 0; k < length_of(result.rods); ++k) {
    const RodSettings& rod = result.rods[k];
    demands = stricter(demands, demands_of(rod, scales[k], model.is_steady()));
    for (const FunctionOfTime& found : given.rods[k].functions_of_time)
      model.signals.push_back({found.function, places_of(found, rod.length, rod.features)});
  }

  if (model.medium.is_meshed) choose_mesh(given, demands, choices, result);
  if (given.has_bodies()) {
    model.contact.gap = settle(choices, given.automatic.contact_gap, demands.contact_gap);
    model.contact.force = settle(choices, given.automatic.contact_force, demands.contact_force);
  }
  if (model.is_steady()) {
    model.solver.tolerance = settle(choices, given.automatic.solver_tolerance, 1e-10);
    result.output.every = given.automatic.output_every.given.value_or(0);
  } else {
    choose_times(given, demands, choices, result);
  }
  warn_of_idle_keys(given, result.warnings);
  return result;
}

}  // namespace rodfsi
