#include "results/shapes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "results/csv.h"

namespace rodfsi {

std::string shapes_header(const PlanarBodies& bodies) {
  std::string header = "t,rod,s,x,y,angle_degrees,curvature,axial_force,bending_moment";
  for (const std::string& name : variable_names(bodies)) header += "," + name;
  return header;
}

std::string shape_rows(const PlanarBodies& bodies, int points, const ShownBodies& state,
                       const std::vector<double>& start_angles) {
  const Vector& q = state.q;
  const std::vector<std::string> names = variable_names(bodies);
  std::string lines;
  for (int index = 0; index < length_of(start_angles); ++index) {
    const PlanarBody& rod = *bodies[index];
    const std::string name = csv_field(rod.name());
    const std::vector<int> places = places_of_variables(rod, names);
    double angle = start_angles[index];
    Vec2 tangent = direction(angle * degree);
    const auto turn_to = [&](const Vec2& next) { angle += angle_between(std::exchange(tangent, next), next) / degree; };
    std::vector<double> arc_lengths(points);
    for (int k = 0; k < points; ++k) arc_lengths[k] = rod.length() * k / (points - 1);
    const std::vector<SectionState> sections = state.sections(rod, arc_lengths);
    for (int k = 0, node = 0; k < points; ++k) {
      const double s = arc_lengths[k];
      // The points may be too few to count the turns.
      for (; node <= rod.elements() && rod.nodes()[node] < s; ++node) turn_to(q.segment<2>(rod.node(node) + 2));
      const Station at = rod.station_at(s);
      turn_to(at.derivative(q));
      const SectionState& section = sections[k];
      const std::array values{s, at.position(q).x(), at.position(q).y(), angle, section.curvature + 0.0};
      fmt::format_to(std::back_inserter(lines), "{},{},{}", state.t.t, name, fmt::join(values, ","));
      lines +=
          section.has_forces ? fmt::format(",{},{}", section.axial_force + 0.0, section.bending_moment + 0.0) : ",,";
      for (const int place : places) lines += place < 0 ? "," : fmt::format(",{}", section.variables[place] + 0.0);
      lines += '\n';
    }
  }
  return lines;
}

std::string tracer_rows(const std::vector<PointSet>& point_sets, double t) {
  std::string lines;
  for (const PointSet& points : point_sets) {
    const std::string start = fmt::format("{},{},", t, csv_field(points.name));
    // There are millions of these rows, and this is quicker than fmt.
    constexpr int longest_number = 24;
    const std::size_t used = lines.size();
    lines.resize(used + points.positions.size() * (start.size() + 3 * (longest_number + 1UL)));
    char* next = &lines[used];
    const auto add = [&](auto number) { next = std::to_chars(next, next + longest_number, number).ptr; };
    for (int k = 0; k < length_of(points.positions); ++k) {
      next = std::copy(start.begin(), start.end(), next);
      add(points.indices[k]);
      for (const double coordinate : points.positions[k]) {
        *next++ = ',';
        if (!points.is_gone[k]) add(coordinate);
      }
      *next++ = '\n';
    }
    lines.resize(next - lines.data());
  }
  return lines;
}

}  // namespace rodfsi
