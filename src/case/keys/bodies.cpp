#include "case/keys/repeat.h"
#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

constexpr int samples_around = 64;

void declare_shape(Keys& keys, ParsedBody& parsed) {
  RigidSettings& body = parsed.settings;
  const auto make_ellipsoid = [&](const Vec3& axes) {
    body.semi_axes = axes;
    body.rim = std::make_shared<Loop>(Loop::ellipse({axes.maxCoeff(), axes.minCoeff()}));
  };
  keys.section("circle", Presence::optional, "A round body about its origin; in space or with `slender_body` a sphere.",
               [&](Keys& circle) {
                 if (circle.required("radius", parsed.radius, positive, "Its radius."))
                   make_ellipsoid(Vec3::Constant(parsed.radius));
               });
  keys.section("ellipse", Presence::optional, "An ellipse about its origin.", [&](Keys& ellipse) {
    Vec2 axes = Vec2::Zero();
    if (!ellipse.required("semi_axes", axes, PairOf<Number, Vec2>{positive}, "Along its own x and y.")) return;
    if (axes.maxCoeff() > limits::ellipse_aspect * axes.minCoeff())
      return ellipse.problem(
          "semi_axes", fmt::format("their ratio is above the limit of {}; use a stiff rod", limits::ellipse_aspect));
    body.rim = std::make_shared<Loop>(Loop::ellipse(axes));
  });
  keys.section("polygon", Presence::optional, "A body with straight sides.", [&](Keys& polygon) {
    const std::vector<Vec2> points = declare_corners(
        polygon, limits::body_corners, "The corners about its origin, along its own axes, either way round.");
    if (!points.empty())
      body.rim =
          std::make_shared<Loop>(Loop::polygon(points, std::vector<int>(points.size(), 0), Loop::Fluid::outside));
  });
  keys.section("sphere", Presence::optional, "In space, a sphere about its origin.", [&](Keys& sphere) {
    if (sphere.required("radius", parsed.radius, positive, "Its radius."))
      make_ellipsoid(Vec3::Constant(parsed.radius));
  });
  keys.section("ellipsoid", Presence::optional, "In space, an ellipsoid about its origin.", [&](Keys& ellipsoid) {
    Vec3 axes = Vec3::Zero();
    if (!ellipsoid.required("semi_axes", axes, VectorOf<Number, Vec3>{positive}, "Along its own x, y and z.")) return;
    if (axes.z() == 0) return ellipsoid.problem("semi_axes", "give three, as in [2, 1, 1]");
    if (axes.maxCoeff() > limits::ellipsoid_aspect * axes.minCoeff())
      return ellipsoid.problem(
          "semi_axes", fmt::format("their ratio is above the limit of {}; use a rigid rod", limits::ellipsoid_aspect));
    make_ellipsoid(axes);
  });
  only_in_space(keys, {"sphere", "ellipsoid"});
  if (!is_in_space(keys)) {
    if (!keys.has("sphere") && !keys.has("ellipsoid")) keys.one_of({"circle", "ellipse", "polygon"});
    return;
  }
  for (const char* name : {"ellipse", "polygon"})
    keys.refuse(name, "this shape is planar; with 'dimensions: 3' give a 'sphere' or an 'ellipsoid'");
  if (!keys.has("ellipse") && !keys.has("polygon")) keys.one_of({"sphere", "ellipsoid", "circle"});
}

void declare_body(Keys& keys, ParsedBody& parsed) {
  RigidSettings& body = parsed.settings;
  keys.required("name", body.name, Text(), "Names its results, and finds it for `--set` and `attached_to`.");
  declare_point(body.position, body.z, [&](Vec3& point) {
    return keys.required("position", point, vector_of_numbers, "Where its own origin starts.");
  });
  keys.defaulted("angle_degrees", body.angle_degrees, any_number,
                 "The direction of its own x axis, anticlockwise from x.");
  body.axes = declare_axes(keys, body.angle_degrees, "In space, its own x axis.", "In space, its own y axis.");
  declare_shape(keys, parsed);
  keys.scope().samples = {Arguments()};
  declare_support(keys, body,
                  {"A pin holds its origin and lets it turn. A clamp holds both.",
                   "Where its origin is. At t = 0 the body must be there.", "The angle of a clamped body; likewise."});
  keys.defaulted("force", body.force, VectorOf<Formula, VectorFunction>{{.variables = "txy", .has_own_samples = true}},
                 "A force at its origin, which is at x, y.");
  keys.defaulted("moment", body.moment, AxialVectorOf<Formula, VectorFunction>{{"t"}}, "A moment, anticlockwise.");
  keys.defaulted("magnetization", body.magnetization, vector_of_numbers,
                 "Its whole magnetic moment, along its own axes.");
  for (int k = 0; k < samples_around; ++k)
    keys.scope().samples.push_back({.s = pi * (2 * k + 1 - samples_around) / samples_around});
  keys.scope().samples.erase(keys.scope().samples.begin());
  keys.defaulted(
      "slip", body.slip, Formula{"at"},
      "The fluid's speed along its surface, anticlockwise. `theta` runs from -pi to pi, from its own x axis.");
  if (is_in_space(keys) && !body.slip.is_zero())
    keys.problem("slip", "it does not go with 'dimensions: 3'; remove one of them");
}

}  // namespace

void declare_bodies(Keys& keys, ParsedCase& parsed) {
  const int before = keys.problems();
  keys.list("bodies", "body", limits::bodies, "The [rigid bodies](bodies.md).", [&](Keys& entry) {
    declare_repeated(
        entry, parsed.bodies,
        {"bodies", limits::bodies, "Makes bodies NAME_0, NAME_1, ... whose expressions may use the index `i`."},
        declare_body);
  });
  for (const ParsedBody& body : parsed.bodies) parsed.places.names.emplace_back(body.settings.name, body.place);
  const auto has_shape = [](const ParsedBody& body) { return body.settings.rim != nullptr; };
  parsed.rods_are_valid =
      keys.problems() == before && std::all_of(parsed.bodies.begin(), parsed.bodies.end(), has_shape);
}

}  // namespace rodfsi
