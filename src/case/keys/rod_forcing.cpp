#include "case/keys/rod_forcing.h"

#include <fmt/format.h>

#include <algorithm>

#include "case/keys/variables.h"

namespace rodfsi {
namespace {

struct RodFormulas {
  RodFormula x;
  RodFormula y;
};

struct PairOfRod : PairOf<OfRod, RodFormulas> {
  [[nodiscard]] Node write(const RodFormulas& value) const {
    return Node::list({OfRod::write(value.x), OfRod::write(value.y)});
  }
};

void declare_point_load(Keys& keys, ParsedRod& parsed) {
  RodSettings& rod = parsed.settings;
  PointLoadSettings& load = rod.point_loads.emplace_back();
  if (keys.required("s", load.s, not_negative, "Where along the rod it acts.") && rod.length > 0) {
    if (load.s > rod.length * (1 + 1e-9))
      keys.problem("s", fmt::format("it lies beyond the end; give 0 to the rod's 'length', {:.6g}", rod.length));
    load.s = std::min(load.s, rod.length);
  }
  const LoadKeys loads{keys, parsed, load.loads, load.s};
  loads.pair("force", &LoadTerms::force, "A force of fixed direction.");
  loads.number("moment", {.moment = 1}, "A moment, anticlockwise.");
  if (!keys.has("force") && !keys.has("moment")) keys.problem("", "it has no load; add 'force' or 'moment'");
}

void declare_strain(Keys& keys, ParsedRod& rod, const char* name, Response::Kind kind, const char* help) {
  const bool is_curvature = kind == Response::Kind::curvature;
  RodFormula strain;
  keys.defaulted(name, strain, OfRod{&rod, "stxy", is_curvature ? any_number : Number{-1, false}}, help);
  if (strain.reads.none()) {
    (is_curvature ? rod.settings.spontaneous_curvature : rod.settings.spontaneous_elongation) = strain.function;
    return;
  }
  rod.settings.feedback.responses.push_back({strain, kind});
  if (rod.settings.has_prescribed_shape)
    keys.problem(name,
                 "with 'stiffness: rigid' it gives the shape, so it cannot read the rod or its variables; use a "
                 "variable of the case, or give the rod a stiffness");
}

}  // namespace

RodFormula OfRod::parse(const Node& node, Scope& scope) const {
  std::vector<std::string> names(reading_names.begin() + reading_angle, reading_names.end());
  names.insert(names.end(), rod->variable_names.begin(), rod->variable_names.end());
  RodFormula formula{Formula{letters, range, &names, true}.parse(node, scope)};
  names.insert(names.begin(), {"x", "y"});
  for (auto name = names.begin(); name != names.end(); ++name)
    formula.reads[name - names.begin()] =
        scope.variables_used.contains(*name) && !scope.defines(*name) && std::count(name, names.end(), *name) == 1;
  rod->settings.feedback.reads |= formula.reads;
  if (rod->settings.has_prescribed_shape &&
      (formula.reads[reading_tension] || formula.reads[reading_tension + readings]))
    throw BadValue("with 'stiffness: rigid' no strain tells the tension; give the rod a stiffness");

  // The step control looks at it with the rod in some state that hides nothing.
  if (formula.reads.any() && formula.function.uses_time()) {
    scope.functions_of_time.back().function =
        formula.function.placed([start = rod->settings.position, length = rod->settings.length](const Arguments& at) {
          return Vec2(start.x() + 0.3 * length + 0.4 * at.s, start.y() + 0.2 * length + 0.5 * at.s);
        });
  }
  if (formula.function.uses_time()) scope.functions_of_time.back().has_places = letters[0] == 's';
  return formula;
}

TypeInfo OfRod::info() const {
  return {TypeInfo::Kind::number,
          fmt::format("function of {} and the [rod](beats.md#feedback){}", letters[0] == 's' ? "s, t" : "t",
                      range.above == -infinity ? "" : ", " + range.demand())};
}

void LoadKeys::add(const RodFormula& size, const LoadTerms& unit) const {
  if (size.reads.any()) return rod.settings.feedback.responses.push_back({size, Response::Kind::load, unit, s});
  if (!size.function.is_zero()) loads.push_back({size.function, unit});
}

void LoadKeys::number(const char* name, const LoadTerms& unit, const char* help, bool is_written) const {
  RodFormula size;
  std::ignore = is_written ? keys.defaulted(name, size, type(), help) : keys.optional(name, size, type(), "`0`", help);
  add(size, unit);
}

void LoadKeys::pair(const char* name, Vec2 LoadTerms::*term, const char* help) const {
  RodFormulas size;
  keys.defaulted(name, size, PairOfRod{{type()}}, help);
  for (const int axis : {0, 1}) {
    LoadTerms unit;
    (unit.*term)[axis] = 1;
    add(axis == 0 ? size.x : size.y, unit);
  }
}

void declare_rod_variables(Keys& keys, ParsedRod& rod) {
  keys.section("variables", Presence::optional,
               "[Fields along the rod](beats.md#variables), which its loads and strains may read.", [&](Keys& all) {
                 rod.variable_names = all.own_names(limits::rod_variables);
                 if (rod.variable_names.size() > limits::rod_variables) all.give_up();
                 for (const std::string& name : rod.variable_names) {
                   RodVariable variable{name};
                   all.section(name, Presence::optional, "One of them. It is in the frames and in `shapes.csv`.",
                               [&](Keys& entry) {
                                 declare_variable(entry, variable, Formula{"s"}, OfRod{&rod, "stxy"});
                               });
                   rod.settings.feedback.variables.push_back(std::move(variable));
                   for (const char* taken : {"rod", "curvature", "angle_degrees", "axial_force", "bending_moment"}) {
                     if (name == taken)
                       all.problem(name, "the frames or shapes.csv have this name already; choose another");
                   }
                   require_free_name(all, name);
                 }
               });
}

void declare_forcing(Keys& keys, ParsedRod& rod) {
  keys.section("spontaneous", Presence::defaulted,
               "The strains that the rod strives for, on top of its reference shape.", [&](Keys& strain) {
                 declare_strain(strain, rod, "curvature", Response::Kind::curvature,
                                "Positive curls clockwise as s grows.");
                 declare_strain(strain, rod, "elongation", Response::Kind::elongation, "Relative change of length.");
               });
  keys.section("load", Presence::defaulted, "Loads per unit length.", [&](Keys& load) {
    const LoadKeys loads{load, rod, rod.settings.loads};
    loads.pair("force", &LoadTerms::force, "A force of fixed direction, such as weight.");
    loads.pair("gradient_force", &LoadTerms::gradient_force, "A load that does work on the derivative q'.");
    loads.number("follower", {.tangential_force = -1}, "A force along the tangent; positive points to s = 0.");
    loads.number("moment", {.moment = 1}, "A moment, anticlockwise.", false);
    loads.number("sliding", {.sliding = 1},
                 "The force of an axoneme's motors. It does work on `sliding`, and exerts no net torque.", false);
    if (rod.settings.has_prescribed_shape)
      load.refuse("sliding", "it only bends the rod, which 'stiffness: rigid' does not allow; remove one of them");
  });
  keys.list("point_loads", "point load", limits::point_loads, "Forces and moments at single points along the rod.",
            [&](Keys& load) { declare_point_load(load, rod); });
  keys.section("magnetization", Presence::defaulted, "Magnetic moment per unit length.", [&](Keys& moment) {
    const LoadKeys loads{moment, rod, rod.settings.loads};
    loads.number("tangential", {.dipole = {1, 0}}, "Along the tangent.");
    loads.number("normal", {.dipole = {0, 1}}, "Along the tangent turned by +90 degrees.");
  });
}

}  // namespace rodfsi
