#include "case/keys/rod_forcing.h"

#include <fmt/format.h>

#include <algorithm>

#include "case/keys/variables.h"

namespace rodfsi {
namespace {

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
  loads.moment("A moment, anticlockwise.");
  if (!keys.has("force") && !keys.has("moment")) keys.problem("", "it has no load; add 'force' or 'moment'");
}

void declare_strain(Keys& keys, ParsedRod& rod, const char* name, Response::Kind kind, Function& plain,
                    const char* help) {
  const bool is_planar = kind == Response::Kind::curvature || kind == Response::Kind::elongation;
  const OfRod type{&rod, "stxy", kind == Response::Kind::elongation ? Number{-1, false} : any_number};
  RodFormula strain;
  std::ignore = is_planar ? keys.defaulted(name, strain, type, help) : keys.optional(name, strain, type, "`0`", help);
  if (!is_planar) only_in_space(keys, {name});
  if (strain.reads.none()) {
    plain = strain.function;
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
  for (int reading = planar_readings; reading < readings && scope.dimensions == 2; ++reading)
    names[reading - reading_angle] = names[reading + readings - reading_angle] = "";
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

void LoadKeys::pair(const char* name, Vec3 LoadTerms::*term, const char* help) const {
  std::array<RodFormula, 3> sizes;
  keys.defaulted(name, sizes, VectorOf<OfRod, std::array<RodFormula, 3>>{type()}, help);
  add_parts(sizes, term);
}

void LoadKeys::moment(const char* help, bool is_written) const {
  std::array<RodFormula, 3> sizes;
  const AxialVectorOf<OfRod, std::array<RodFormula, 3>> axial{type()};
  std::ignore =
      is_written ? keys.defaulted("moment", sizes, axial, help) : keys.optional("moment", sizes, axial, "`0`", help);
  add_parts(sizes, &LoadTerms::moment);
}

void LoadKeys::add_parts(const std::array<RodFormula, 3>& sizes, Vec3 LoadTerms::*term) const {
  for (int axis = 0; axis < 3; ++axis) {
    LoadTerms unit;
    (unit.*term)[axis] = 1;
    add(sizes[axis], unit);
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
                   const bool is_of_space = name == "z" || name == "radius" || name.starts_with("lateral_") ||
                                            name.starts_with("twist") || name.starts_with("tangent") ||
                                            name.starts_with("normal") || name.starts_with("binormal");
                   if (is_of_space && is_in_space(all))
                     all.problem(name, "in space the frames or shapes.csv have such a name already; choose another");
                   require_free_name(all, name);
                 }
               });
}

void declare_forcing(Keys& keys, ParsedRod& rod) {
  keys.section("spontaneous", Presence::defaulted,
               "The strains that the rod strives for, on top of its reference shape.", [&](Keys& strain) {
                 declare_strain(strain, rod, "curvature", Response::Kind::curvature, rod.settings.spontaneous_curvature,
                                "Positive curls clockwise as s grows.");
                 declare_strain(strain, rod, "elongation", Response::Kind::elongation,
                                rod.settings.spontaneous_elongation, "Relative change of length.");
                 declare_strain(strain, rod, "lateral_curvature", Response::Kind::lateral_curvature,
                                rod.settings.lateral.spontaneous, "In space. Positive curls away from the binormal.");
                 declare_strain(strain, rod, "twist", Response::Kind::twist, rod.settings.twist.spontaneous,
                                "In space. Positive is right-handed.");
               });
  keys.section("load", Presence::defaulted, "Loads per unit length.", [&](Keys& load) {
    const LoadKeys loads{load, rod, rod.settings.loads};
    loads.pair("force", &LoadTerms::force, "A force of fixed direction, such as weight.");
    loads.pair("gradient_force", &LoadTerms::gradient_force, "A load that does work on the derivative q'.");
    loads.number("follower", {.tangential_force = -1}, "A force along the tangent; positive points to s = 0.");
    loads.moment("A moment, anticlockwise.", false);
    loads.number("sliding", {.sliding = 1},
                 "The force of an axoneme's motors. It does work on `sliding`, and exerts no net torque.", false);
    if (rod.settings.has_prescribed_shape)
      load.refuse("sliding", "it only bends the rod, which 'stiffness: rigid' does not allow; remove one of them");
  });
  keys.list("point_loads", "point load", limits::point_loads, "Forces and moments at single points along the rod.",
            [&](Keys& load) { declare_point_load(load, rod); });
  keys.section("magnetization", Presence::defaulted, "Magnetic moment per unit length.", [&](Keys& moment) {
    const LoadKeys loads{moment, rod, rod.settings.loads};
    loads.number("tangential", {.dipole = {1, 0, 0}}, "Along the tangent.");
    loads.number("normal", {.dipole = {0, 1, 0}}, "Along the normal: in the plane, the tangent turned by +90 degrees.");
    loads.number("binormal", {.dipole = {0, 0, 1}}, "In space, along the binormal.", false);
    only_in_space(moment, {"binormal"});
  });
}

}  // namespace rodfsi
