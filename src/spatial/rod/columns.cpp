#include "body/rod/forces/peak.h"
#include "core/gauss.h"
#include "spatial/rod/spatial_rod.h"

namespace rodfsi {
namespace {

double stretched_length(const SpatialRod& rod, const Vector& q) {
  double sum = 0;
  for (int k = 0; k < 3 * rod.elements(); ++k)
    sum += gauss_weights[k % 3] * rod.element_length(k / 3) *
           rod.station(k / 3, gauss_positions[k % 3]).value(SpatialStation::slope, q).norm();
  return sum;
}

double largest_curvature(const SpatialRod& rod, const Vector& q) {
  std::vector<ElementStrains> strains;
  strains.reserve(rod.elements());
  for (int element = 0; element < rod.elements(); ++element) strains.push_back(rod.strains(element, q));
  return peak_along(rod, [&](int element, double u) { return strains[element].at(u).tail<2>().norm(); });
}

double total_twist(const SpatialRod& rod, const Vector& q) {
  double sum = 0;
  for (int element = 0; element < rod.elements(); ++element)
    sum += rod.element_length(element) * rod.strains(element, q).at(0.5).x();
  return sum / (2 * pi);
}

/// Of the tangent at the far end as seen along z, in degrees, going on from the case's own angle at s = 0.
double first_end_angle(const SpatialRod& rod, double at_start) {
  Vector q(rod.first_coordinate() + rod.coordinates());
  rod.set_initial_shape(q);
  for (int k = 0; k < rod.elements(); ++k)
    at_start += angle_between(q.segment<2>(rod.node(k) + 3), q.segment<2>(rod.node(k + 1) + 3)) / degree;
  return at_start;
}

}  // namespace

void SpatialRod::add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const {
  const auto once_solved = [&rates](auto value) {
    return [&rates, value] { return rates ? std::optional(value(*rates)) : std::nullopt; };
  };
  const auto place = [this, &q](int end) { return Vec3(q.segment<3>(end_node(end))); };
  const auto tangent = [this, &q](int end) { return Vec2(q.segment<2>(end_node(end) + 3)); };
  const Columns::Owner rod{"ROD", name()};
  columns.add_triple(rod, "start", "the centreline at s = 0", [=] { return place(rod_start); });
  columns.add_triple(rod, "end", "the centreline at s = length", [=] { return place(rod_end); });
  columns.add_triple(rod, "center", "the mean of the centreline over s", [this, &q] { return center_in_space(q); });
  columns.add_triple(rod, "velocity", "of its centre",
                     once_solved([this](const Rates& of) { return center_in_space(of.velocity); }), Timing::rate,
                     "center");

  const double at_start = settings_.angle_degrees + (settings_.ring ? 90 : 0);
  const double at_end = first_end_angle(*this, at_start);
  const char* of_tangent = "of the tangent at that end, anticlockwise from x; it never jumps by a turn";
  columns.add_angle(
      rod, "start_angle_degrees", of_tangent, [=] { return tangent(rod_start); }, at_start);
  columns.add_angle(
      rod, "end_angle_degrees", of_tangent, [=] { return tangent(rod_end); }, at_end);
  if (!settings_.ring)
    columns.add_angle(
        rod, "angle_degrees", "likewise, of the line from its start to its end",
        [=] { return Vec2((place(rod_end) - place(rod_start)).head<2>()); }, (at_start + at_end) / 2);
  columns.add(rod, "length", "of the centreline", [this, &q] { return stretched_length(*this, q); });
  columns.add(rod, "max_curvature", "the largest size of its curvature",
              [this, &q] { return largest_curvature(*this, q); });
  columns.add(rod, "twist", "the integral of its twist, in turns", [this, &q] { return total_twist(*this, q); });

  for (const int end : both_ends) {
    if (settings_.ends[end].support == Support::free) continue;
    const std::string which = end == rod_start ? "start" : "end";
    const char* meaning =
        "what a held end [exerts on its support](method.md#forces-on-supports); the moment is anticlockwise";
    const auto moment = [this, end](const Rates& of) { return load_on_support(end, of).moment; };
    columns.add_triple(rod, which + "_force", meaning,
                       once_solved([this, end](const Rates& of) { return load_on_support(end, of).force; }),
                       Timing::rate);
    columns.add(rod, which + "_moment", meaning, once_solved([moment](const Rates& of) { return moment(of).z(); }),
                Timing::rate);
    columns.add_triple(rod, which + "_moment", "the same as a vector", once_solved(moment), Timing::rate);
    if (!settings_.ends[end].motor) continue;
    const std::string motor = end == rod_end && settings_.ends[rod_start].motor ? "end_motor" : "motor";
    const char* of_motor =
        "of its [motor](space.md#motors), right-handed about the axis; with two, `end_motor_...` is the second";
    columns.add(rod, motor + "_torque", of_motor,
                once_solved([this, end](const Rates& of) { return motor_torque(end, of); }), Timing::rate);
    columns.add(rod, motor + "_speed", of_motor,
                once_solved([k = motor_angle(end)](const Rates& of) { return of.velocity[k]; }), Timing::rate);
  }
}

}  // namespace rodfsi
