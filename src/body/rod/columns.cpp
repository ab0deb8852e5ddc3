#include <algorithm>

#include "body/areas.h"
#include "body/rod/forces/peak.h"
#include "body/rod/rod.h"
#include "core/gauss.h"

namespace rodfsi {
namespace {

double stretched_length(const Rod& rod, const Vector& q) {
  double sum = 0;
  for (const GaussPoint& point : rod.gauss_points()) sum += point.weight * point.station.derivative(q).norm();
  return sum;
}

double largest_curvature(const Rod& rod, const Vector& q) {
  return peak_along(rod, [&](int element, double u) {
    const Station at = rod.station(element, rod.nodes()[element] + u * rod.element_length(element));
    return std::abs(Frame(at.derivative(q)).turning_rate(at.second_derivative(q)));
  });
}

/// At each node in degrees, going on from the case's own angle at s = 0.
std::vector<double> first_angles(const Rod& rod) {
  Vector q(rod.first_coordinate() + rod.coordinates());
  rod.set_initial_shape(q);
  std::vector<double> angles{rod.settings().angle_degrees + (rod.settings().ring ? 90 : 0)};
  for (int k = 0; k < rod.elements(); ++k)
    angles.push_back(angles.back() +
                     angle_between(q.segment<2>(rod.node(k) + 2), q.segment<2>(rod.node(k + 1) + 2)) / degree);
  return angles;
}

}  // namespace

void Rod::add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const {
  const auto place = [this, &q](int end) { return Vec2(q.segment<2>(end_node(end))); };
  const auto tangent = [this, &q](int end) { return Vec2(q.segment<2>(end_node(end) + 2)); };
  const Columns::Owner rod{"ROD", name()};
  columns.add_pair(rod, "start", "the centreline at s = 0", [=] { return place(rod_start); });
  columns.add_pair(rod, "end", "the centreline at s = length", [=] { return place(rod_end); });
  columns.add_pair(rod, "center", "the mean of the centreline over s", [this, &q] { return center(q); });

  columns.add_pair(
      rod, "velocity", "of its centre",
      [this, &rates] { return rates ? std::optional(center(rates->velocity)) : std::nullopt; }, Timing::rate, "center");
  const std::vector<double> angles = first_angles(*this);
  const char* of_tangent = "of the tangent at that end, anticlockwise from x; it never jumps by a turn";
  columns.add_angle(
      rod, "start_angle_degrees", of_tangent, [=] { return tangent(rod_start); }, angles.front());
  columns.add_angle(
      rod, "end_angle_degrees", of_tangent, [=] { return tangent(rod_end); }, angles.back());
  if (const std::optional<Vec2>& axes = settings_.ring) {
    const Columns::Owner ring{"RING", name()};
    const auto long_axis = [this, &q] {
      const Enclosure inside(*this, q);
      const bool is_round = inside.stretch.norm() < 1e-9 * square(inside.area);
      return direction(is_round ? settings_.angle_degrees * degree : angle_between({1, 0}, inside.stretch) / 2);
    };
    columns.add_angle(ring, "angle_degrees", "of its long axis; it never jumps by half a turn", long_axis,
                      settings_.angle_degrees + (axes->y() > axes->x() ? 90 : 0), 180);
    columns.add(ring, "area", "within its centreline", [this, &q] { return Enclosure(*this, q).area; });
  } else {
    columns.add_angle(
        rod, "angle_degrees", "likewise, of the line from its start to its end",
        [=] { return Vec2(place(rod_end) - place(rod_start)); }, (angles.front() + angles.back()) / 2);
  }
  columns.add(rod, "length", "of the centreline", [this, &q] { return stretched_length(*this, q); });
  columns.add(rod, "max_curvature", "the largest size of its curvature",
              [this, &q] { return largest_curvature(*this, q); });

  for (const int end : both_ends) {
    if (settings_.ends[end].support == Support::free) continue;
    const std::string which = end == rod_start ? "start" : "end";
    const char* meaning =
        "what a held end [exerts on its support](method.md#forces-on-supports); the moment is anticlockwise";
    columns.add_pair(
        rod, which + "_force", meaning,
        [this, &rates, end] { return rates ? std::optional(load_on_support(end, *rates).force) : std::nullopt; },
        Timing::rate);
    columns.add(
        rod, which + "_moment", meaning,
        [this, &rates, end] { return rates ? std::optional(load_on_support(end, *rates).moment) : std::nullopt; },
        Timing::rate);
  }
}

}  // namespace rodfsi
