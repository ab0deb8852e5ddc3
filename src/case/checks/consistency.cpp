#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "case/checks/checks.h"
#include "core/limits.h"
#include "mesh/sizing/survey.h"

namespace rodfsi {
namespace {

void check_names(const ParsedCase& parsed, Problems& problems) {
  std::set<std::string> names;
  const auto add = [&](const std::string& name, const Place& place) {
    if (!name.empty() && !names.insert(name).second) {
      problems.add(
          place,
          "duplicate name " + quote(name) +
              "; give every rod, body, obstacle, boundary, probe, species and set of tracers a 'name' of its own");
    }
  };
  const Model& model = parsed.model;
  const auto add_boundaries = [&](bool obstacles) {
    for (int k = 0; k < length_of(model.domain.boundaries); ++k) {
      const Boundary& boundary = model.domain.boundaries[k];
      if (boundary.obstacle_center.has_value() == obstacles) add(boundary.name, parsed.places.boundaries[k]);
    }
  };
  // A rod or a probe may be called `left` like a side, because their columns differ.
  add_boundaries(false);
  add_boundaries(true);
  std::erase_if(names, [&](const std::string& name) {
    return std::any_of(model.domain.boundaries.begin(), model.domain.boundaries.end(),
                       [&](const Boundary& boundary) { return boundary.name == name && !boundary.obstacle_center; });
  });
  for (const auto& [name, place] : parsed.places.names) add(name, place);
}

/// The prescribed outflow at one time, and the sum of its magnitudes.
std::pair<double, double> net_and_gross_flux(const Domain& domain, double t, int& last_boundary) {
  constexpr int chords_of_loop = 200;
  double net = 0;
  double gross = 0;
  for (const Loop& loop : domain.loops) {
    const std::vector<double>& starts = loop.side_starts();
    for (int side = 0; side + 1 < length_of(starts); ++side) {
      const int index = loop.boundary_of(loop.segment_at((starts[side] + starts[side + 1]) / 2));
      const VectorFunction& velocity = domain.boundaries[index].velocity;
      if (velocity.is_zero()) continue;
      last_boundary = index;
      const int parts = round_up(chords_of_loop * (starts[side + 1] - starts[side]) / loop.length());
      const auto at = [&](double k) { return loop.at(std::lerp(starts[side], starts[side + 1], k / parts)); };
      std::vector<Patch> chords;
      chords.reserve(parts);
      for (int k = 0; k < parts; ++k) chords.push_back({{at(k), at(k + 1), at(k + 1)}, (at(k + 1) - at(k)).norm()});
      for (const auto& part : survey(SurveyedField::of(velocity, Instant::estimated(t)), chords, {5e-4}).parts) {
        const Vec2 chord = part.patch.corners[1] - part.patch.corners[0];
        net += cross(part.mean, chord);
        gross += std::abs(cross(part.mean, chord)) + 0.01 * part.mean.norm() * chord.norm();
      }
    }
  }
  return {net, gross};
}

void check_closed_domain(const ParsedCase& parsed, Problems& problems) {
  const Model& model = parsed.model;
  const auto varies = [](const Boundary& boundary) { return boundary.velocity.uses_time(); };
  const int looks = std::any_of(model.domain.boundaries.begin(), model.domain.boundaries.end(), varies) ? 200 : 1;
  for (int n = 0; n < looks; ++n) {
    const double t = n == 1 ? model.time.end : scattered(n) * model.time.end;
    int boundary = 0;
    const auto [net, gross] = net_and_gross_flux(model.domain, t, boundary);
    if (std::abs(net) <= 2e-3 * gross) continue;
    problems.add(
        parsed.places.boundaries[boundary],
        fmt::format("the domain is closed, but its inflow and outflow do not add up to zero (net inflow {:.4g} at "
                    "t = {:.4g}); balance the 'velocity' of its boundaries, or make a side open",
                    -net, t));
    break;
  }
  for (int k = 0; k < length_of(parsed.rods); ++k) {
    const ParsedRod& rod = parsed.rods[k];
    if (rod.settings.section != Section::constant_thickness || rod.first_copy != k) continue;
    problems.add(rod.place,
                 fmt::format("rod {} has 'section: constant-thickness', so its area changes, but the domain is "
                             "closed; use constant-area, or make a side open",
                             quote(rod.settings.name)));
  }
}

void check_drives(const ParsedCase& parsed, Problems& problems) {
  for (const ParsedRod& rod : parsed.rods) {
    const auto& [start, end] = rod.settings.ends;
    if (!parsed.model.is_steady() || !(start.is_driven() || end.is_driven())) continue;
    problems.add(rod.place,
                 "rod " + quote(rod.settings.name) + " has a 'motion', which takes time; add a 'time' section");
  }
  for (const ParsedBody& body : parsed.bodies) {
    if (!parsed.model.is_steady() || !body.settings.is_driven()) continue;
    problems.add(body.place,
                 "body " + quote(body.settings.name) + " has a 'motion', which takes time; add a 'time' section");
  }
}

void check_elements(const ParsedCase& parsed, const std::vector<RodSettings>& rods, Problems& problems) {
  int elements = 0;
  for (int k = 0; k < length_of(rods); ++k) {
    elements += rods[k].element_count();
    if (elements <= limits::elements) continue;
    problems.fail(
        parsed.rods[k].place,
        fmt::format("the rods have more than the limit of {} 'elements' in all; use fewer", limits::elements));
  }
}

}  // namespace

void check_parsed(const ParsedCase& parsed, Problems& problems) {
  const bool all_valid = problems.count() == 0;
  check_names(parsed, problems);
  if (all_valid) check_drives(parsed, problems);

  std::vector<RodSettings> rods;
  rods.reserve(parsed.rods.size());
  for (const ParsedRod& rod : parsed.rods) rods.emplace_back(rod.settings).elements = rod.elements.given.value_or(0);
  check_elements(parsed, rods, problems);  // before the slow checks

  const Domain& domain = parsed.model.domain;
  if (parsed.domain_is_valid && parsed.model.medium.is_meshed && !domain.loops.empty() && domain.is_closed() &&
      domain.is_bounded())
    check_closed_domain(parsed, problems);
  if (parsed.domain_is_valid && problems.count() > 0) check_placement(parsed, rods, problems);
  problems.throw_if_any();
}

void check_rods(const ParsedCase& parsed, const std::vector<RodSettings>& rods, Problems& problems) {
  check_elements(parsed, rods, problems);
  check_placement(parsed, rods, problems);
  for (int k = 0; k < length_of(rods); ++k) {
    if (const std::optional<double> s = rods[k].features.too_narrow)
      problems.fail(parsed.rods[k].place,
                    fmt::format("a formula of rod '{}' has a peak near s = {:.6g} that is too narrow for any element; "
                                "widen it to 1e-4 of the length, or give a load as 'point_loads'",
                                rods[k].name, *s));
  }
  problems.throw_if_any();
}

}  // namespace rodfsi
