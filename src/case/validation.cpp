#include "case/validation.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "case/balance.h"
#include "case/placement.h"
#include "core/limits.h"
#include "geometry/free_motions.h"
#include "mesh/generate.h"
#include "stepping/checks.h"

namespace rodfsi {
namespace {

void check_names(const Draft& draft, Problems& problems) {
  std::set<std::string> names;
  const auto add = [&](const std::string& name, const Place& place) {
    if (!name.empty() && !names.insert(name).second) {
      problems.add(place, "duplicate name " + quote(name) +
                              "; give every rod, obstacle, boundary and probe a 'name' of its own");
    }
  };
  const Model& model = draft.model;
  const auto add_boundaries = [&](bool obstacles) {
    for (int k = 0; k < length_of(model.domain.boundaries); ++k) {
      const Boundary& boundary = model.domain.boundaries[k];
      if (boundary.obstacle_center.has_value() == obstacles) add(boundary.name, draft.boundary_places[k]);
    }
  };
  // A rod or a probe may be called `left` like a side, because their columns differ.
  add_boundaries(false);
  add_boundaries(true);
  std::erase_if(names, [&](const std::string& name) {
    return std::any_of(model.domain.boundaries.begin(), model.domain.boundaries.end(),
                       [&](const Boundary& boundary) { return boundary.name == name && !boundary.obstacle_center; });
  });
  for (int k = 0; k < length_of(model.rods); ++k) add(model.rods[k].name, draft.rod_places[k]);
  for (int k = 0; k < length_of(model.probes); ++k) add(model.probes[k].name, draft.probe_places[k]);
}

/// The prescribed outflow at one time, and the sum of its magnitudes.
std::pair<double, double> net_and_gross_flux(const Domain& domain, double t, int& last_boundary) {
  constexpr int parts = 1000;
  double net = 0;
  double gross = 0;
  for (const Loop& loop : domain.loops) {
    const std::vector<double>& starts = loop.side_starts();
    for (int side = 0; side + 1 < length_of(starts); ++side) {
      const int index = loop.boundary_of(loop.segment_at((starts[side] + starts[side + 1]) / 2));
      const VectorFunction& velocity = domain.boundaries[index].velocity;
      if (velocity.is_zero()) continue;
      last_boundary = index;
      const auto at = [&](double k) { return loop.at(std::lerp(starts[side], starts[side + 1], k / parts)); };
      for (int k = 0; k < parts; ++k) {
        const Vec2 chord = at(k + 1) - at(k);
        const Vec2 u = velocity.peek(Arguments::at(at(k + 0.5), t));
        net += cross(u, chord);
        gross += std::abs(cross(u, chord)) + 0.01 * u.norm() * chord.norm();
      }
    }
  }
  return {net, gross};
}

void check_closed_domain(const Draft& draft, Problems& problems) {
  const Model& model = draft.model;
  const auto varies = [](const Boundary& boundary) { return boundary.velocity.uses_time(); };
  const int moments = std::any_of(model.domain.boundaries.begin(), model.domain.boundaries.end(), varies) ? 200 : 1;
  for (int n = 0; n < moments; ++n) {
    const double t = n == 1 ? model.time.end : scattered(n) * model.time.end;
    int boundary = 0;
    const auto [net, gross] = net_and_gross_flux(model.domain, t, boundary);
    if (std::abs(net) <= 2e-3 * gross) continue;
    problems.add(
        draft.boundary_places[boundary],
        fmt::format("the domain is closed, but its inflow and outflow do not add up to zero (net inflow {:.4g} at "
                    "t = {:.4g}); balance the 'velocity' of its boundaries, or make a side open",
                    -net, t));
    break;
  }
  for (int k = 0; k < length_of(model.rods); ++k) {
    if (model.rods[k].section != Section::constant_thickness || draft.first_copy[k] != k) continue;
    problems.add(draft.rod_places[k],
                 fmt::format("rod {} has 'section: constant-thickness', so its area changes, but the domain is "
                             "closed; use constant-area, or make a side open",
                             quote(model.rods[k].name)));
  }
}

/// Without a wall, the whole fluid may be free to drift or turn, and would do so infinitely fast under a net force.
void check_fluid_is_held(const Draft& draft, Problems& problems) try {
  const Model& model = draft.model;
  if (has_no_slip_side(model.domain) || !drives_free_motion(model, Scene(model.domain, model.rods))) return;
  problems.add(draft.domain_place, fmt::format("{}; {}", unheld_fluid().what(), unheld_fluid().remedy()));
} catch (const Failure&) {
  // A load that stops being finite ends the run when it gets there.
}

void check_drives(const Draft& draft, Problems& problems) {
  for (int k = 0; k < length_of(draft.model.rods); ++k) {
    const RodSettings& rod = draft.model.rods[k];
    if (!draft.model.is_steady() || !(rod.ends[0].is_driven() || rod.ends[1].is_driven())) continue;
    problems.add(draft.rod_places[k],
                 "rod " + quote(rod.name) + " has a 'motion', which takes time; add a 'time' section");
  }
}

void check_elements(const Draft& draft, Problems& problems) {
  int elements = 0;
  for (int k = 0; k < length_of(draft.model.rods); ++k) {
    elements += draft.model.rods[k].element_count();
    if (elements <= limits::elements) continue;
    problems.fail(
        draft.rod_places[k],
        fmt::format("the rods have more than the limit of {} 'elements' in all; use fewer", limits::elements));
  }
}

}  // namespace

void check_consistency(const Draft& draft, Problems& problems) {
  const bool all_valid = problems.count() == 0;
  check_names(draft, problems);
  if (all_valid) check_drives(draft, problems);
  check_elements(draft, problems);  // those that are given, before the slow checks
  if (!draft.domain_is_valid) return;
  const Model& model = draft.model;
  if (model.has_flow() && !model.domain.loops.empty() && model.domain.is_closed()) check_closed_domain(draft, problems);
}

void check_scene(const Draft& draft, Problems& problems) {
  check_elements(draft, problems);
  if (!draft.domain_is_valid) return;
  check_placement(draft, problems);
  if (problems.count() == 0 && draft.model.has_flow()) check_fluid_is_held(draft, problems);
}

void check_size(const Draft& draft, Problems& problems) {
  const Model& model = draft.model;
  double outline_points = 0;
  double rod_length = 0;
  for (int k = 0; k < length_of(model.rods); ++k) {
    const RodSettings& rod = model.rods[k];
    rod_length += rod.length;
    outline_points += 20 * std::sqrt(rod.length / model.contact.gap);  // as Surfaces divides a gently bent rod
    if (model.contact.gap > rod.length / 10) {
      problems.fail(draft.contact_place,
                    fmt::format("'contact.gap' is {:.4g}, over a tenth of the length of rod {}; lower it",
                                model.contact.gap, quote(rod.name)));
    }
    if (model.contact.gap < 1e-7 * rod.length) {
      problems.fail(draft.contact_place,
                    fmt::format("'contact.gap' is {:.4g}, below the limit of 1e-7 times the length of rod {}; raise it",
                                model.contact.gap, quote(rod.name)));
    }
  }
  if (outline_points > limits::outline_points) {
    problems.fail(
        draft.contact_place,
        fmt::format("the outlines would have about {:.2g} points, more than the limit of {}; raise 'contact.gap'",
                    outline_points, limits::outline_points));
  }
  if (!model.has_flow()) return;
  if (const double triangles = estimate_triangles(model.domain, rod_length, model.mesh);
      !(triangles <= limits::triangles)) {
    problems.fail(draft.mesh_place,
                  fmt::format("the mesh would have about {:.2g} triangles, more than the limit of {}; raise "
                              "'mesh.near' or 'mesh.far'",
                              triangles, limits::triangles));
  }
}

}  // namespace rodfsi
