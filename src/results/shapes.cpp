#include "results/shapes.h"

#include <fmt/format.h>

#include <fmt/compile.h>
#include "results/csv.h"

namespace rodfsi {

std::string shape_rows(const Bodies& bodies, int points, const Vector& q, double t,
                       const std::vector<double>& start_angles) {
  std::string lines;
  for (int index = 0; index < length_of(start_angles); ++index) {
    const Body& rod = *bodies[index];
    const std::string name = csv_field(rod.name());
    double angle = start_angles[index];
    Vec2 tangent = q.segment<2>(rod.node(0) + 2);
    const auto turn_to = [&](const Vec2& next) { angle += angle_between(std::exchange(tangent, next), next) / degree; };
    for (int k = 0, node = 0; k < points; ++k) {
      const double s = rod.length() * k / (points - 1);
      // The points may be too few to count the turns.
      for (; node <= rod.elements() && rod.nodes()[node] < s; ++node) turn_to(q.segment<2>(rod.node(node) + 2));
      const Station at = rod.station_at(s);
      turn_to(at.derivative(q));
      const SectionState section = rod.section(q, s, t);
      const std::array values{s,
                              at.position(q).x(),
                              at.position(q).y(),
                              angle,
                              section.curvature + 0.0,
                              section.axial_force + 0.0,
                              section.bending_moment + 0.0};
      fmt::format_to(std::back_inserter(lines), "{},{},{}\n", t, name, fmt::join(values, ","));
    }
  }
  return lines;
}

std::string tracer_rows(const std::vector<Cloud>& clouds, double t) {
  std::string lines;
  for (const Cloud& cloud : clouds) {
    const std::string start = fmt::format("{},{},", t, csv_field(cloud.name));
    for (int k = 0; k < length_of(cloud.positions); ++k) {
      fmt::format_to(std::back_inserter(lines += start), FMT_COMPILE("{},"), cloud.indices[k]);
      if (cloud.is_gone[k]) {
        lines += ",\n";
      } else {
        fmt::format_to(std::back_inserter(lines), FMT_COMPILE("{},{}\n"), cloud.positions[k].x(),
                       cloud.positions[k].y());
      }
    }
  }
  return lines;
}

}  // namespace rodfsi
