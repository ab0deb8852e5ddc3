#include <fmt/format.h>

#include "case/keys/sections.h"
#include "core/limits.h"
#include "core/wording.h"

namespace rodfsi {
namespace {

/// Whether a source's slope in one of the species may be infinite at zero, at any place and time.
bool is_steep_at_zero(const Function& source, int which, int species) {
  const Bounds anywhere{{-infinity, infinity}, {0, 0}};
  std::vector<Bounds> values(species, Bounds::constant(Arguments::some_value));
  values[which] = Bounds::line(0, 1e-30);
  return !source.bounds({anywhere, Bounds{{0, infinity}, {0, 0}}, anywhere, anywhere, nullptr, values}).is_continuous();
}

using Kind = SurfaceCondition::Kind;

/// Variables of its formulas, and what a frame or a probe has already.
constexpr std::array taken_names{"x",
                                 "y",
                                 "t",
                                 "pi",
                                 "velocity",
                                 "velocity_x",
                                 "velocity_y",
                                 "pressure",
                                 "viscosity",
                                 "shear_rate",
                                 "flux",
                                 "Points",
                                 "stress_xx",
                                 "stress_xy",
                                 "stress_yy",
                                 "polymer_stress",
                                 "polymer_stretch"};

template <class Item>
void add_surfaces(const std::vector<Item>& items, int first_body, std::vector<SurfaceCondition>& surfaces) {
  for (int k = 0; k < length_of(items); ++k) {
    const std::string& name = items[k].settings.name;
    surfaces.push_back({.name = name, .first_body = first_body + k, .end_body = first_body + k + 1});
    const std::string ending = fmt::format("_{}", k - items[k].first_copy);
    const bool is_last_copy = k + 1 == length_of(items) || items[k + 1].first_copy != items[k].first_copy;
    if (is_last_copy && name.ends_with(ending))
      surfaces.push_back({.name = name.substr(0, name.size() - ending.size()),
                          .first_body = first_body + items[k].first_copy,
                          .end_body = first_body + k + 1});
  }
}

/// All that a condition may name: boundaries, obstacles, rods, bodies, and all copies of a repeated one.
std::vector<SurfaceCondition> surfaces_of(const ParsedCase& parsed) {
  std::vector<SurfaceCondition> surfaces;
  const std::vector<Boundary>& boundaries = parsed.model.domain.boundaries;
  for (int k = 0; k < length_of(boundaries); ++k) {
    if (!boundaries[k].is_far) surfaces.push_back({.name = boundaries[k].name, .boundary = k});
  }
  add_surfaces(parsed.rods, 0, surfaces);
  add_surfaces(parsed.bodies, length_of(parsed.rods), surfaces);
  return surfaces;
}

/// Reports a name that stands for none, or for several.
std::optional<SurfaceCondition> surface_named(Keys& keys, const std::string& name, const ParsedCase& parsed) {
  if (keys.describing() || !parsed.domain_is_valid || !parsed.rods_are_valid) return std::nullopt;
  const std::vector<SurfaceCondition> all = surfaces_of(parsed);
  std::vector<SurfaceCondition> found;
  std::copy_if(all.begin(), all.end(), std::back_inserter(found),
               [&](const SurfaceCondition& surface) { return surface.name == name; });
  if (found.empty())
    std::copy_if(all.begin(), all.end(), std::back_inserter(found),
                 [&](const SurfaceCondition& surface) { return folded(surface.name) == folded(name); });
  if (found.empty()) {
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const SurfaceCondition& surface : all) names.push_back(surface.name);
    keys.problem(name, "no boundary, obstacle, body or rod has this name; " +
                           (all.empty() ? "remove it" : suggestion(name, names)));
  } else if (found.size() > 1) {
    keys.problem(name, "more than one boundary, body or rod has this name; rename the body or the rod");
  } else if (found.front().boundary >= 0 && parsed.model.domain.boundaries[found.front().boundary].is_periodic()) {
    keys.problem(name,
                 "this side is periodic, so species just pass through it, and no flux is measured there; remove it");
  } else {
    return found.front();
  }
  return std::nullopt;
}

/// The formula, with the places where the step control looks at it once the scene is laid out.
void declare_formula(Keys& keys, ParsedCase& parsed, const SurfaceCondition& where,
                     const std::function<void()>& declare_keys) {
  for (const FunctionOfTime& found : keys.collect_functions_of_time(declare_keys))
    parsed.scene_signals.push_back({found.function, where.boundary});
}

/// An obstacle's formulas hold where it was given, like its velocity. All others hold in the cell.
Function on_all_images(const Function& amount, const Domain& domain, int boundary) {
  const std::optional<Vec2> center = boundary >= 0 ? domain.boundaries[boundary].obstacle_center : std::nullopt;
  if (!center || !domain.is_periodic()) return repeated(amount, domain.lattice);
  return amount.read_at(
      [lattice = domain.lattice, own = *center](const Vec2& at) -> Vec2 { return at - lattice.nearest(at - own); });
}

void declare_condition(Keys& keys, ParsedCase& parsed, const std::vector<std::string>& names,
                       SurfaceCondition& condition) {
  const Domain& domain = parsed.model.domain;
  keys.scope().samples.clear();
  if (condition.boundary >= 0 && domain.is_bounded())
    keys.scope().samples = places_on_boundary(domain, condition.boundary, 17);
  const auto declare = [&](const char* key, Kind kind, const Number& range, const char* help) {
    // It knows the species' names only to say that it cannot use them.
    if (!keys.optional(key, condition.amount, Formula{"xyt", range, keys.describing() ? nullptr : &names}, "", help))
      return;
    condition.kind = kind;
    if (std::any_of(names.begin(), names.end(),
                    [&](const std::string& name) { return keys.scope().variables_used.contains(name); }))
      keys.problem(
          key, "a boundary's formula cannot use a species; for a flux in proportion to its value, give 'absorption'");
  };
  declare_formula(keys, parsed, condition, [&] {
    declare("value", Kind::value, any_number, "It has this value there, and an inflow carries that.");
    declare("flux", Kind::flux, any_number, "So much diffuses out of the fluid, per length and time.");
    declare("absorption", Kind::absorption, not_negative, "The flux is this speed times the value.");
  });
  keys.one_of({"value", "flux", "absorption"});
  condition.amount = on_all_images(condition.amount, domain, condition.boundary);
}

/// Without diffusion only the flow brings anything in or out.
bool needs_diffusion(const SurfaceCondition& condition, const Domain& domain) {
  if (condition.kind != Kind::value) return !condition.amount.is_zero();
  if (condition.boundary < 0) return true;
  const Boundary& boundary = domain.boundaries[condition.boundary];
  return !boundary.is_open() && boundary.kind != BoundaryKind::velocity;
}

void declare_conditions(Keys& keys, ParsedCase& parsed, SpeciesSettings& species,
                        const std::vector<std::string>& all_species, bool is_still) {
  std::vector<std::string> names;
  if (keys.describing()) names.emplace_back("NAME");
  for (const Node& entry : keys.node().items) names.push_back(entry.key);
  for (const std::string& name : names) {
    if (const Node* entry = keys.node().find(name); entry != nullptr && entry->is_scalar()) {
      std::string plain;
      keys.optional(name, plain, Text(), "", "");
      keys.problem(name, "say which condition this is, as in {value: 1}, {flux: 0} or {absorption: 2}");
      continue;
    }
    const std::optional<SurfaceCondition> surface = surface_named(keys, name, parsed);
    SurfaceCondition condition = surface.value_or(SurfaceCondition());
    const bool is_valid =
        keys.section(name, Presence::optional,
                     "A boundary, obstacle, body or rod, or all copies of a repeated one. Give one of the keys below.",
                     [&](Keys& section) { declare_condition(section, parsed, all_species, condition); });
    if (!is_valid || !surface) continue;
    if (is_still && needs_diffusion(condition, parsed.model.domain))
      keys.problem(
          name, "nothing reaches or leaves a surface without diffusion; give a 'diffusivity' above 0, or remove this");
    for (const SurfaceCondition& earlier : species.conditions) {
      if (std::max(earlier.first_body, condition.first_body) < std::min(earlier.end_body, condition.end_body))
        keys.problem(name, fmt::format("it and {} overlap; name either all copies at once, or each by itself",
                                       quote(earlier.name)));
    }
    species.conditions.push_back(std::move(condition));
  }
}

void declare_one(Keys& keys, ParsedCase& parsed, const std::vector<std::string>& names) {
  const Domain& domain = parsed.model.domain;
  SpeciesSettings species;
  if (keys.required("name", species.name, Text(),
                    "Names its columns and its field, and stands for its value in a `source`.")) {
    if (std::find(taken_names.begin(), taken_names.end(), species.name) != taken_names.end() ||
        keys.scope().defines(species.name))
      keys.problem("name",
                   quote(species.name) + " is the name of a variable, a field, a table or a parameter; choose another");
    parsed.places.names.emplace_back(species.name, keys.place());
  }
  const bool is_still =
      keys.required("diffusivity", species.diffusivity, not_negative, "An area per time.") && species.diffusivity == 0;
  if (is_still && parsed.model.is_steady())
    keys.problem("diffusivity",
                 "without diffusion there is no one steady state; give a number above 0, or add a 'time' section");

  keys.scope().samples.clear();
  if (parsed.domain_is_valid && domain.is_bounded() && !domain.loops.empty())
    keys.scope().samples = places_in_fluid(domain, 64);
  keys.defaulted("initial", species.initial, Formula{"xy"},
                 "Its value at t = 0, and that of any inflow which has no `value`.");
  species.initial = repeated(species.initial, domain.lattice);

  keys.scope().samples.clear();
  keys.scope().variables_used.clear();
  declare_formula(keys, parsed, {}, [&] {
    keys.defaulted("source", species.source, Formula{"xyt", any_number, &names}, "What arises per area and time.");
  });
  const std::set<std::string>& used = keys.scope().variables_used;
  for (int k = 0; k < length_of(names); ++k) {
    if (!used.contains(names[k])) continue;
    species.reads.push_back(k);
    if (is_steep_at_zero(species.source, k, length_of(names))) species.steep.push_back(k);
  }
  species.source_has_places = used.contains("x") || used.contains("y");
  species.source = repeated(species.source, domain.lattice);

  keys.section("boundaries", Presence::optional,
               "Where nothing is said, solids let nothing through, and open sides let it go with the flow.",
               [&](Keys& boundaries) { declare_conditions(boundaries, parsed, species, names, is_still); });
  parsed.species.push_back(std::move(species));
}

}  // namespace

void declare_species(Keys& keys, ParsedCase& parsed) {
  // A source may read those that come after it.
  std::vector<std::string> names;
  if (keys.describing()) names.emplace_back("the species");
  if (const Node* list = keys.node().find("species"); list != nullptr && list->is_list()) {
    for (const Node& item : list->items) names.push_back(item.find("name") != nullptr ? item.find("name")->text : "");
  }
  keys.list("species", "species", limits::species,
            "[Substances](transport.md) that the flow carries, and that diffuse and react.",
            [&](Keys& species) { declare_one(species, parsed, names); });
  keys.scope().samples = {Arguments()};
  if (keys.describing()) return;
  if (const Node* mesh = keys.node().find("mesh");
      parsed.species.empty() && mesh != nullptr && mesh->find("follow_species") != nullptr)
    keys.problem_at(mesh->find("follow_species")->place, "'mesh.follow_species': the case has no species; remove it");
  if (parsed.species.empty()) return;
  if (!parsed.model.medium.is_meshed)
    keys.problem("species", parsed.meshless("solves no planar", "solve no") +
                                " flow that could carry them; give the fluid a 'viscosity', or remove them");
  if (parsed.model.is_steady() && !parsed.rods.empty())
    keys.problem("species",
                 "with rods there is no steady state to solve for; add a 'time' section, with 'until: steady' if that "
                 "is what you want");
}

}  // namespace rodfsi
