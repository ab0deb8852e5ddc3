#pragma once

#include "case/parsed_case.h"

namespace rodfsi {

/// The keys of a case. Each section is in the file of its name.

using Presence = Keys::Presence;

/// All sections, in the order in which they are read.
void declare_case(Keys& keys, ParsedCase& parsed);

void declare_dimensions(Keys& keys, ParsedCase& parsed);
void declare_parameters(Keys& keys);
void declare_tables(Keys& keys, ParsedCase& parsed);
void declare_variables(Keys& keys, ParsedCase& parsed);
void declare_domain(Keys& keys, ParsedCase& parsed);
void declare_fluid(Keys& keys, ParsedCase& parsed);
void declare_bodies(Keys& keys, ParsedCase& parsed);
void declare_rods(Keys& keys, ParsedCase& parsed);
void declare_numerics(Keys& keys, ParsedCase& parsed);
void declare_species(Keys& keys, ParsedCase& parsed);
void declare_tracers(Keys& keys, ParsedCase& parsed);
void declare_output(Keys& keys, ParsedCase& parsed);

/// For a parameter, a table or a variable. Reports one that is taken.
bool require_free_name(Keys& keys, const std::string& name);

/// The key `points` of a polygon. Empty unless they make one.
[[nodiscard]] std::vector<Vec2> declare_corners(Keys& keys, int at_most, const char* help);

/// Tells the step control where the functions of time act that `declare_keys` reads. Without this, they are taken
/// to be the same everywhere.
void declare_signals(Keys& keys, ParsedCase& parsed, const std::function<std::vector<Arguments>()>& places,
                     const std::function<void()>& declare_keys);

/// A parameter that nothing uses has no effect. If an option added it, its name is probably misspelt.
void check_parameters_are_used(const Node& root, const Scope& scope, Problems& problems,
                               std::vector<std::string>& warnings);

struct SupportHelp {
  const char* support;
  const char* position;
  const char* angle;
};

// In space.cpp.
[[nodiscard]] inline bool is_in_space(Keys& keys) {
  return keys.scope().dimensions == 3;
}
/// Refuses these keys in a planar case.
void only_in_space(Keys& keys, std::initializer_list<const char*> names);
/// A key of a place, which is kept as x and y, and z.
template <class Declare>
bool declare_point(Vec2& position, double& z, const Declare& declare) {
  Vec3 point = with_z(position, z);
  const bool is_given = declare(point);
  position = point.head<2>();
  z = point.z();
  return is_given;
}
/// The keys `direction` and `normal`, after `angle_degrees`. That becomes the angle of the first as seen along z.
[[nodiscard]] Mat3 declare_axes(Keys& keys, double& angle_degrees, const char* of_direction, const char* of_normal);
void declare_turning(Keys& motion, SupportSettings& settings);
void declare_motor(Keys& keys, EndSettings& end);
/// In centerline.cpp. It gives the rod its place, its length and its reference shape.
void declare_centerline(Keys& keys, RodSettings& rod);

/// The keys `support` and `motion`, of a rod's end or of a body.
void declare_support(Keys& keys, SupportSettings& settings, const SupportHelp& help);

}  // namespace rodfsi
