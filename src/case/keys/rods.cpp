#include <fmt/core.h>

#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

constexpr int samples_along_rod = 64;

/// Declares loads that are zero by default, each by what a unit of it does.
struct LoadKeys {
  Keys& keys;
  std::vector<Load>& loads;
  const char* variables;

  void number(const char* name, const LoadTerms& unit, const char* help) const {
    Function size;
    keys.defaulted(name, size, Formula{variables}, help);
    if (!size.is_zero()) loads.push_back({size, unit});
  }

  void pair(const char* name, Vec2 LoadTerms::*term, const char* help) const {
    VectorFunction size;
    keys.defaulted(name, size, vector_of(variables), help);
    for (const int axis : {0, 1}) {
      Load load{axis == 0 ? size.x : size.y};
      (load.unit.*term)[axis] = 1;
      if (!load.size.is_zero()) loads.push_back(load);
    }
  }
};

/// `inward` is 1 where s grows into the rod, and else -1.
void declare_end(Keys& keys, EndSettings& end, double inward) {
  const int before = keys.problems();
  keys.defaulted("shape", end.shape,
                 Choice<EndShape>{{"flat", EndShape::flat}, {"round", EndShape::round}, {"head", EndShape::head}},
                 "A round end lies within the rod's length, and a head beyond it.");
  const bool has_shape = keys.problems() == before;
  keys.optional("diameter", end.diameter, positive, "required for a head", "The head's extent along the rod.");
  keys.defaulted("height", end.height, not_negative, "The head's straight part across the rod; 0 makes a circle.");
  keys.defaulted("rigid", end.rigid, Flag(), "`false` gives the paper's head, which stretches with the rod.");
  if (end.shape == EndShape::head && !keys.has("diameter")) keys.problem("", "a head needs a size; add 'diameter'");
  for (const char* name : {"diameter", "height", "rigid"}) {
    if (has_shape && end.shape != EndShape::head)
      keys.refuse(name, "only a head has it; add 'shape: head', or remove it");
  }

  keys.defaulted("support", end.support,
                 Choice<Support>{{"free", Support::free}, {"clamped", Support::clamped}, {"pinned", Support::pinned}},
                 "A pin holds the position, and a clamp the direction too. An end on a wall must be clamped.");
  keys.section("motion", Presence::optional, "Drives a support that is away from the walls.", [&](Keys& motion) {
    motion.optional("position", end.driven_position, vector_of("t"), "fixed",
                    "Where the end is. At t = 0 the rod must be there.");
    motion.optional("angle_degrees", end.driven_angle_degrees, Formula{"t"}, "fixed",
                    "The angle of a clamp's tangent; likewise.");
    if (end.support == Support::pinned)
      motion.refuse("angle_degrees", "a pin leaves the angle free; use 'support: clamped', or remove it");
  });
  if (end.support == Support::free && keys.problems() == before) {
    keys.refuse("motion", "it drives a support; add 'support: clamped' or 'support: pinned'");
  }
  const LoadKeys loads{keys, end.loads, "t"};
  loads.pair("force", &LoadTerms::force, "A force of fixed direction on the end.");
  loads.number("moment", {.moment = 1}, "A moment on the end, anticlockwise.");
  loads.number("follower_force", {.tangential_force = inward}, "A force along the end's tangent; positive compresses.");
}

void declare_point_load(Keys& keys, RodSettings& rod) {
  PointLoadSettings& load = rod.point_loads.emplace_back();
  if (keys.required("s", load.s, not_negative, "Where along the rod it acts.") && rod.length > 0) {
    if (load.s > rod.length * (1 + 1e-9))
      keys.problem("s", fmt::format("it lies beyond the end; give 0 to the rod's 'length', {:.6g}", rod.length));
    load.s = std::min(load.s, rod.length);
  }
  const LoadKeys loads{keys, load.loads, "t"};
  loads.pair("force", &LoadTerms::force, "A force of fixed direction.");
  loads.number("moment", {.moment = 1}, "A moment, anticlockwise.");
  if (!keys.has("force") && !keys.has("moment")) keys.problem("", "it has no load; add 'force' or 'moment'");
}

void declare_forcing(Keys& keys, RodSettings& rod) {
  keys.section("spontaneous", Presence::defaulted,
               "The strains that the rod strives for, on top of its reference shape.", [&](Keys& strain) {
                 strain.defaulted("curvature", rod.spontaneous_curvature, Formula{"st"},
                                  "Positive curls clockwise as s grows.");
                 strain.defaulted("elongation", rod.spontaneous_elongation, Formula{"st", {-1, false}},
                                  "Relative change of length.");
               });
  keys.section("load", Presence::defaulted, "Loads per unit length.", [&](Keys& load) {
    const LoadKeys loads{load, rod.loads, "st"};
    loads.pair("force", &LoadTerms::force, "A force of fixed direction, such as weight.");
    loads.pair("gradient_force", &LoadTerms::gradient_force, "A load that does work on the derivative q'.");
    loads.number("follower", {.tangential_force = -1}, "A force along the tangent; positive points to s = 0.");
  });
  keys.list("point_loads", "point load", limits::point_loads, "Forces and moments at single points along the rod.",
            [&](Keys& load) { declare_point_load(load, rod); });
  keys.section("magnetization", Presence::defaulted, "Magnetic moment per unit length.", [&](Keys& moment) {
    const LoadKeys loads{moment, rod.loads, "s"};
    loads.number("tangential", {.dipole = {1, 0}}, "Along the tangent.");
    loads.number("normal", {.dipole = {0, 1}}, "Along the tangent turned by +90 degrees.");
  });
}

void declare_rod(Keys& keys, GivenRod& given) {
  RodSettings& rod = given.settings;
  keys.required("name", rod.name, Text(), "Names its results, and finds it for `--set`.");
  keys.required("position", rod.position, pair_of_numbers, "Where the rod starts, at s = 0.");
  keys.defaulted("angle_degrees", rod.angle_degrees, any_number,
                 "The direction of the tangent there, anticlockwise from x.");
  keys.scope().samples.clear();
  if (keys.required("length", rod.length, positive, "The length at rest.")) {
    for (int k = 0; k <= samples_along_rod; ++k)
      keys.scope().samples.push_back({.s = rod.length * k / samples_along_rod});
  }
  keys.required("thickness", rod.thickness, Formula{"s", positive}, "The full thickness.");
  keys.automatic("elements", given.elements, Count{limits::elements_per_rod}, "from the forcing and the loads",
                 "The number of Hermite elements, apart from those that `spacing: fitted` adds.");
  keys.automatic("spacing", given.spacing, Choice<Spacing>{{"equal", Spacing::equal}, {"fitted", Spacing::fitted}},
                 "`fitted` if the rod has short features and no `elements`",
                 "`fitted` puts a node on each jump and point load, and short elements on short features.");
  keys.section(
      "stiffness", Presence::required, "The `axial` and `bending` stiffness, per unit depth.", [&](Keys& stiffness) {
        stiffness.required("axial", rod.axial_stiffness, Formula{"s", positive}, "Force per relative elongation.");
        stiffness.required("bending", rod.bending_stiffness, Formula{"s", positive}, "Moment per curvature.");
      });
  keys.defaulted(
      "section", rod.section,
      Choice<Section>{{"constant-area", Section::constant_area}, {"constant-thickness", Section::constant_thickness}},
      "Whether the rod gets thinner as it stretches.");
  keys.defaulted("reference_curvature", rod.reference_curvature, Formula{"s"}, "The stress-free shape.");
  keys.optional("initial_curvature", rod.initial_curvature, Formula{"s"}, "the reference shape", "The shape at t = 0.");
  keys.section("start", Presence::defaulted, "The end at s = 0.",
               [&](Keys& end) { declare_end(end, rod.ends[rod_start], 1); });
  keys.section("end", Presence::defaulted, "The end at s = length.",
               [&](Keys& end) { declare_end(end, rod.ends[rod_end], -1); });
  declare_forcing(keys, rod);
}

void declare_rod_entry(Keys& keys, Given& given) {
  std::vector<GivenRod>& rods = given.rods;
  const int before = keys.problems();
  const int first = length_of(rods);
  const bool repeated = keys.has("repeat");
  int count = 1;
  Vec2 offset = Vec2::Zero();
  const auto add_copy = [&](Keys& copy) {
    const int index = length_of(rods) - first;
    if (repeated) keys.scope().constants["i"] = index;
    GivenRod& rod = rods.emplace_back(GivenRod{.first_copy = first, .place = keys.place()});
    rod.functions_of_time = keys.collect_functions_of_time([&] { declare_rod(copy, rod); });
    keys.scope().constants.erase("i");
  };
  const auto too_many = fmt::format("this makes more than the limit of {} rods; use fewer", limits::rods);
  if (first == limits::rods) return keys.problem("", too_many);

  add_copy(keys);
  keys.section("repeat", Presence::optional, "Makes rods NAME_0, NAME_1, ... whose expressions may use the index `i`.",
               [&](Keys& repeat) {
                 repeat.required("count", count, Count{limits::rods}, "How many.");
                 repeat.defaulted("offset", offset, pair_of_numbers, "Added to the position of each next one.");
               });
  if (first + count > limits::rods) return keys.problem("repeat", too_many);
  for (int k = 1; k < count && keys.problems() == before; ++k) keys.read_again(add_copy);
  for (int k = 0; repeated && first + k < length_of(rods); ++k) {
    rods[first + k].settings.name += fmt::format("_{}", k);
    rods[first + k].settings.position += k * offset;
  }
}

}  // namespace

void declare_rods(Keys& keys, Given& given) {
  const int before = keys.problems();
  keys.list("rods", "rod", limits::rods, "The filaments.", [&](Keys& entry) { declare_rod_entry(entry, given); });
  for (const GivenRod& rod : given.rods) given.places.names.emplace_back(rod.settings.name, rod.place);
  given.rods_are_valid = keys.problems() == before;
  if (!given.model.medium.is_meshed && !given.has_bodies() && given.rods_are_valid) {
    keys.problem("fluid", "friction and drag act only on rods; add 'rods', or give a 'viscosity'");
  }
}

}  // namespace rodfsi
