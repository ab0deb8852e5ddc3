#include <fmt/format.h>

#include "body/rod/shape/ellipse.h"
#include "case/keys/repeat.h"
#include "case/keys/rod_forcing.h"
#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

constexpr int samples_along_rod = 64;

void declare_attachment(Keys& keys, ParsedRod& rod, int which) {
  const EndSettings& end = rod.settings.ends[which];
  rod.attachments[which] = keys.place("attached_to");
  if (!keys.optional("attached_to", rod.attached_to[which], Text(), "the ground",
                     "The [body](bodies.md#attachments) that carries the support. The end must lie on its outline."))
    return;
  if (end.support == Support::free)
    keys.problem("attached_to", "it needs a support; add 'support: clamped' or 'support: pinned'");
  if (end.shape == EndShape::head)
    keys.problem("attached_to", "an attached end cannot have a head; remove one of them");
  if (end.driven_position)
    keys.problem("attached_to", "an attached end goes with its body; give 'motion.position' to that instead");
}

void declare_end(Keys& keys, ParsedRod& rod, int which) {
  EndSettings& end = rod.settings.ends[which];
  const double inward = which == rod_start ? 1 : -1;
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

  declare_support(keys, end,
                  {"A pin holds the position, and a clamp the direction too. An end on a wall needs one.",
                   "Where an end is that is away from the walls. At t = 0 the rod must be there.",
                   "The angle of a clamp's tangent, on a body from that body's x axis; likewise."});
  declare_attachment(keys, rod, which);
  declare_motor(keys, end);
  const LoadKeys loads{keys, rod, end.loads, which * rod.settings.length};
  loads.pair("force", &LoadTerms::force, "A force of fixed direction on the end.");
  loads.moment("A moment on the end, anticlockwise.");
  loads.number("follower_force", {.tangential_force = inward}, "A force along the end's tangent; positive compresses.");
}

/// The circle or the ellipse that a ring starts as.
void declare_ring(Keys& keys, RodSettings& rod, bool is_ring) {
  const auto take = [&](Keys& shape, bool has_axes, const Vec2& axes) {
    const auto declare = [&](Vec3& point) { return shape.required("center", point, vector_of_numbers, "Its centre."); };
    if (!declare_point(rod.position, rod.z, declare) || !has_axes) return;
    rod.ring = axes;
    rod.length = Ellipse{axes}.perimeter();
  };
  keys.section("circle", Presence::optional, "A ring's centreline at the start. s runs anticlockwise.",
               [&](Keys& circle) {
                 double radius = 0;
                 const bool has_radius = circle.required("radius", radius, positive, "Its radius.");
                 take(circle, has_radius, {radius, radius});
               });
  keys.section(
      "ellipse", Presence::optional, "Likewise. Its perimeter is the ring's length at rest.", [&](Keys& ellipse) {
        Vec2 axes = Vec2::Zero();
        const bool has_axes =
            ellipse.required("semi_axes", axes, PairOf<Number, Vec2>{positive}, "Along `angle_degrees` and across.");
        if (has_axes && axes.maxCoeff() > limits::ellipse_aspect * axes.minCoeff())
          return ellipse.problem("semi_axes", fmt::format("their ratio is above the limit of {}; make it rounder",
                                                          limits::ellipse_aspect));
        take(ellipse, has_axes, axes);
      });
  if (is_ring) {
    keys.one_of({"circle", "ellipse"});
    return;
  }
  for (const char* name : {"circle", "ellipse"})
    keys.refuse(name, "only a ring has it; add 'closed: true', or remove it");
}

/// Returns whether it is a ring.
bool declare_place(Keys& keys, RodSettings& rod) {
  bool closed = false;
  keys.optional("closed", closed, Flag(), "`false`", "Makes it a [ring](bodies.md#rings), with fluid inside.");
  const auto unless_ring = [&](const char* name, auto& target, const auto& type, const char* help) {
    const bool may_lack =
        closed || keys.has("circle") || keys.has("ellipse") || keys.has("centerline") || keys.describing();
    const bool is_given = may_lack
                              ? keys.optional(name, target, type, "required without `closed` or `centerline`", help)
                              : keys.required(name, target, type, help);
    if (closed) keys.refuse(name, "a ring's 'circle' or 'ellipse' gives it; remove it");
    return is_given;
  };
  declare_point(rod.position, rod.z, [&](Vec3& point) {
    return unless_ring("position", point, vector_of_numbers, "Where the rod starts, at s = 0.");
  });
  keys.defaulted(
      "angle_degrees", rod.angle_degrees, any_number,
      "The direction of the tangent there, anticlockwise from x. For a ring, that from its centre to s = 0.");
  rod.axes = declare_axes(keys, rod.angle_degrees, "In space, that direction as a vector.",
                          "In space, the normal there. A ring lies in the plane of these two.");
  unless_ring("length", rod.length, positive, "The length at rest.");
  declare_ring(keys, rod, closed);
  declare_centerline(keys, rod);
  if (closed) keys.refuse("centerline", "a ring starts as its 'circle' or 'ellipse'; remove it");
  keys.scope().samples.clear();
  for (int k = 0; k <= samples_along_rod && rod.length > 0; ++k)
    keys.scope().samples.push_back({.s = rod.length * k / samples_along_rod});
  return closed;
}

/// A positive function of s that may fall to zero at an end. Such a point is blunted to a share of the greatest value.
struct Tapering {
  double length;
  double bluntness;

  [[nodiscard]] Function parse(const Node& node, Scope& scope) const {
    if (scope.samples.empty()) return Formula{"s", positive}.parse(node, scope);
    // Rounding may take an end a little above or below zero, so it is read just inside.
    const double inside = 1e-14 * length;
    Scope inner{.constants = scope.constants, .defined = scope.defined, .label = scope.label};
    const Function free = Formula{"s"}.parse(node, inner);
    const auto is_point = [&](double end, double inward) {
      const double near = free.peek({.s = end + inward * length / samples_along_rod});
      return std::abs(free.peek({.s = end})) < 1e-6 * near && free.peek({.s = end + inward * inside}, -1) >= 0;
    };
    const std::array has_point{is_point(0, 1), is_point(length, -1)};
    std::vector<Arguments> samples = scope.samples;
    if (has_point[rod_end]) scope.samples.pop_back();
    if (has_point[rod_start]) scope.samples.erase(scope.samples.begin());
    Function checked = Formula{"s", positive}.parse(node, scope);
    std::swap(scope.samples, samples);
    if (!has_point[rod_start] && !has_point[rod_end]) return checked;
    double greatest = 0;
    for (const Arguments& at : samples) greatest = std::max(greatest, checked(at));
    return {[=, near = 1e-6 * length, length = length, least = bluntness * greatest](const Arguments& at) {
              const bool is_at_point = std::min(at.s, length - at.s) < near;
              return std::hypot((is_at_point ? free : checked)(std::clamp(at.s, inside, length - inside)), least);
            },
            false};
  }
  [[nodiscard]] static TypeInfo info() { return Formula{"s", positive}.info(); }
};

struct RigidWord {
  [[nodiscard]] static bool parse(const Node& node, Scope& scope) {
    if (folded(node.text) != "rigid")
      throw BadValue("this is a section, as in {axial: 100, bending: 1}, or the word rigid; give one of those");
    scope.meaning += "rigid ";
    return true;
  }
  [[nodiscard]] static TypeInfo info() { return choice_info({"rigid"}); }
};

void refuse_for_rigid(Keys& keys, const RodSettings& rod) {
  for (const char* name : {"initial_curvature", "initial_lateral_curvature", "initial_twist"})
    keys.refuse(name, "with 'stiffness: rigid' the rod has its spontaneous shape from the start; remove it");
  if (rod.ring) keys.problem("stiffness", "a ring cannot be rigid; give it a stiffness, or use 'bodies'");
  if (rod.ends[rod_start].support != Support::free && rod.ends[rod_end].support != Support::free)
    keys.problem("stiffness",
                 "a rigid rod's shape tells where its other end is, so only one can have a 'support'; free one, or "
                 "give it a stiffness");
}

void declare_shapes(Keys& keys, RodSettings& rod) {
  Function reference;
  if (keys.defaulted("reference_curvature", reference, Formula{"s"}, "The stress-free shape."))
    rod.reference_curvature = reference;
  keys.optional("reference_lateral_curvature", rod.lateral.reference, Formula{"s"}, "`0`", "In space; likewise.");
  keys.optional("reference_twist", rod.twist.reference, Formula{"s"}, "`0`",
                "In space; likewise, in radians per length.");
  keys.optional("initial_curvature", rod.initial_curvature, Formula{"s"}, "the reference shape", "The shape at t = 0.");
  keys.optional("initial_lateral_curvature", rod.lateral.initial, Formula{"s"}, "the reference shape",
                "In space; likewise.");
  keys.optional("initial_twist", rod.twist.initial, Formula{"s"}, "the reference shape", "In space; likewise.");
  only_in_space(keys, {"reference_lateral_curvature", "reference_twist", "initial_lateral_curvature", "initial_twist"});
  for (const char* name : {"reference_curvature", "reference_lateral_curvature", "reference_twist"}) {
    if (keys.has("centerline"))
      keys.refuse(name, "'centerline' gives the stress-free shape; remove it, or use 'spontaneous'");
  }
}

void declare_rod(Keys& keys, ParsedRod& parsed, ParsedCase& whole) {
  RodSettings& rod = parsed.settings;
  keys.required("name", rod.name, Text(), "Names its results, and finds it for `--set`.");
  const bool is_ring = declare_place(keys, rod);
  keys.required("thickness", rod.thickness, Tapering{rod.length, 0.01},
                "The full thickness; with `slender_body` the diameter. It may be 0 at an end.");
  keys.automatic("elements", parsed.elements, Count{limits::elements_per_rod}, "from the forcing and the loads",
                 "The number of Hermite elements, apart from those that `spacing: fitted` adds.");
  keys.automatic("spacing", parsed.spacing, Choice<Spacing>{{"equal", Spacing::equal}, {"fitted", Spacing::fitted}},
                 "`fitted` if the rod has short features and no `elements`",
                 "`fitted` puts a node on each jump and point load, and short elements on short features.");
  keys.automatic("integration", parsed.integration,
                 Choice<Integration>{{"reduced", Integration::reduced}, {"full", Integration::full}}, "`reduced`",
                 "`full` is the paper's [rule for the strains](method.md#rods), with which a stiff rod locks.");
  keys.required_value_or_section(
      "stiffness", rod.has_prescribed_shape, RigidWord(),
      "The `axial` and `bending` stiffness: per unit depth, but whole with `slender_body`. A "
      "[`rigid`](beats.md#a-prescribed-shape) rod has its spontaneous shape exactly.",
      [&](Keys& stiffness) {
        stiffness.required("axial", rod.axial_stiffness, Tapering{rod.length, 1e-4}, "Force per relative elongation.");
        stiffness.required("bending", rod.bending_stiffness, Tapering{rod.length, 1e-8}, "Moment per curvature.");
        rod.lateral.stiffness = rod.twist.stiffness = rod.bending_stiffness;
        stiffness.optional("lateral_bending", rod.lateral.stiffness, Tapering{rod.length, 1e-8}, "`bending`",
                           "In space, moment per lateral curvature.");
        stiffness.optional("twisting", rod.twist.stiffness, Tapering{rod.length, 1e-8}, "`bending`",
                           "In space, moment per twist.");
        only_in_space(stiffness, {"lateral_bending", "twisting"});
      });
  keys.defaulted(
      "section", rod.section,
      Choice<Section>{{"constant-area", Section::constant_area}, {"constant-thickness", Section::constant_thickness}},
      "Whether the rod gets thinner as it stretches.");
  declare_shapes(keys, rod);
  if (parsed.integration.given == Integration::full && is_in_space(keys))
    keys.problem("integration", "`full` is planar; with 'dimensions: 3' remove it");
  declare_rod_variables(keys, parsed);
  keys.section("start", Presence::defaulted, "The end at s = 0.",
               [&](Keys& end) { declare_end(end, parsed, rod_start); });
  keys.section("end", Presence::defaulted, "The end at s = length.",
               [&](Keys& end) { declare_end(end, parsed, rod_end); });
  if (is_ring) {
    for (const char* name : {"start", "end"})
      keys.refuse(name, "a ring has no ends; remove it, and use 'point_loads' for loads");
    for (const char* name : {"initial_curvature", "initial_lateral_curvature"})
      keys.refuse(name, "a ring starts as its 'circle' or 'ellipse'; remove it");
    if (rod.section != Section::constant_area) keys.problem("section", "a ring keeps its area; remove it");
  }
  if (rod.has_prescribed_shape) refuse_for_rigid(keys, rod);
  declare_forcing(keys, parsed);
  declare_waveform(keys, parsed, whole);
}

}  // namespace

void declare_rods(Keys& keys, ParsedCase& parsed) {
  const int before = keys.problems();
  keys.list("rods", "rod", limits::rods, "The filaments.", [&](Keys& entry) {
    declare_repeated(entry, parsed.rods,
                     {"rods", limits::rods, "Makes rods NAME_0, NAME_1, ... whose expressions may use the index `i`."},
                     [&](Keys& copy, ParsedRod& rod) { declare_rod(copy, rod, parsed); });
  });
  for (const ParsedRod& rod : parsed.rods) parsed.places.names.emplace_back(rod.settings.name, rod.place);
  parsed.rods_are_valid = parsed.rods_are_valid && keys.problems() == before;
  for (const ParsedRod& rod : parsed.rods) {
    if (!rod.settings.ring || parsed.model.medium.is_meshed || parsed.model.is_spatial()) continue;
    return keys.problem("fluid", parsed.meshless("puts", "put") + " no fluid inside the ring " +
                                     quote(rod.settings.name) + "; give a 'viscosity'");
  }
  if (!parsed.model.medium.is_meshed && !parsed.has_bodies() && parsed.rods_are_valid) {
    keys.problem("fluid",
                 parsed.meshless("acts", "act") + " only on rods and bodies; add 'rods', or give a 'viscosity'");
  }
}

}  // namespace rodfsi
