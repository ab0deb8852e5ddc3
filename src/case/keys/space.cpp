#include "case/keys/sections.h"
#include "core/rotation.h"

namespace rodfsi {
namespace {

bool spans_plane(const Vec3& a, const Vec3& b) {
  return a.stableNormalized().cross(b.stableNormalized()).norm() > 1e-6;
}

}  // namespace

void declare_dimensions(Keys& keys, ParsedCase& parsed) {
  keys.optional("dimensions", parsed.model.dimensions, Count{3}, "`2`",
                "With 3, rods and bodies move [in space](space.md).");
  if (parsed.model.dimensions == 1) keys.problem("dimensions", "give 2 or 3");
  keys.scope().dimensions = parsed.model.is_spatial() ? 3 : 2;
}

void only_in_space(Keys& keys, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (!is_in_space(keys)) keys.refuse(name, "a planar case has no such thing; add 'dimensions: 3', or remove it");
  }
}

Mat3 declare_axes(Keys& keys, double& angle_degrees, const char* of_direction, const char* of_normal) {
  Vec3 along = with_z(direction(angle_degrees * degree));
  if (keys.optional("direction", along, vector_of_numbers, "by `angle_degrees`", of_direction)) {
    keys.refuse("angle_degrees", "'direction' gives it; remove one of them");
    angle_degrees = std::atan2(along.y(), along.x()) / degree;
  }
  Vec3 normal = usual_normal(along);
  keys.optional("normal", normal, vector_of_numbers, "z × `direction`, or else y", of_normal);
  only_in_space(keys, {"direction", "normal"});
  if (spans_plane(along, normal)) return axes_along(along, normal);
  if (keys.has("centerline")) return Mat3::Identity();
  keys.problem(
      along.isZero(0) ? "direction" : "normal",
      along.isZero(0) ? "it is zero; give a vector" : "it is zero or along the 'direction'; give one across that");
  return Mat3::Identity();
}

void declare_turning(Keys& motion, SupportSettings& settings) {
  VectorFunction along;
  std::optional<VectorFunction> normal;
  const bool has_direction = motion.optional(
      "direction", along, vector_of("t"), "fixed",
      "In space, a clamp's first axis; likewise. On a body it is that with the body in its first place.");
  motion.optional("normal", normal, vector_of("t"), "by the smallest rotation from the start",
                  "With `direction`: its second axis. A turn of over 170° from the start needs it.");
  only_in_space(motion, {"direction", "normal"});
  if (!motion.has("direction")) motion.refuse("normal", "it goes with 'direction'; add that");
  if (has_direction) motion.refuse("angle_degrees", "'direction' gives it; remove one of them");
  if (settings.support == Support::pinned)
    motion.refuse("direction", "a pin leaves it free; use 'support: clamped', or remove it");
  if (has_direction) {
    settings.driven_axes = [=, label = motion.path("direction")](const Mat3& first, Instant t) {
      const Vec3 tangent = along.in_space({.t = t}).stableNormalized();
      const Vec3 across = normal ? normal->in_space({.t = t}) : Vec3::Zero();
      if (normal ? !spans_plane(tangent, across) : tangent.isZero(0) || tangent.dot(first.col(0)) < -0.99)
        throw Failure(quote(label) + " gives no axes",
                      "keep it from zero, and for a turn of over 170 degrees give a 'normal' that stays across it");
      return normal ? axes_along(tangent, across) : transported(first, tangent);
    };
  } else if (settings.driven_angle_degrees && is_in_space(motion)) {
    settings.driven_axes = [angle = *settings.driven_angle_degrees](const Mat3& first, Instant t) {
      return Mat3(rotation((angle({.t = t}) - angle(0)) * degree * Vec3::UnitZ()) * first);
    };
  }
}

void declare_motor(Keys& keys, EndSettings& end) {
  keys.section(
      "motor", Presence::optional, "In space, [turns the clamp](space.md#motors) against what carries it.",
      [&](Keys& section) {
        Motor& motor = end.motor.emplace();
        section.optional("speed", motor.drive, Formula{"t"}, "", "In radians per time, right-handed about its axis.");
        motor.sets_torque = section.optional("torque", motor.drive, Formula{"t"}, "", "In place of `speed`.");
        section.one_of({"speed", "torque"});
        if (section.optional("axis", motor.axis, vector_of_numbers, "the end's tangent", "At t = 0.") &&
            existing(motor.axis).isZero(0))
          section.problem("axis", "it is zero; give a vector");
        section.optional("center", motor.center, vector_of_numbers, "the end's place", "A point on the axis at t = 0.");
      });
  only_in_space(keys, {"motor"});
  if (end.motor && is_in_space(keys) && end.support != Support::clamped)
    keys.problem("motor", "it turns a clamp; add 'support: clamped'");
}

}  // namespace rodfsi
