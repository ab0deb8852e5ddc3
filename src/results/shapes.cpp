#include "results/shapes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "results/csv.h"

namespace rodfsi {

std::string shapes_header(const Model& model) {
  std::string header =
      fmt::format("t,rod,s,x,y,{}angle_degrees,curvature,axial_force,bending_moment", model.is_spatial() ? "z," : "");
  if (model.is_spatial()) {
    header += ",lateral_curvature,twist,lateral_moment,twisting_moment";
    for (const char* axis : {"tangent", "normal", "binormal"}) header += fmt::format(",{0}_x,{0}_y,{0}_z", axis);
  }
  for (const std::string& name : variable_names(model.bodies)) header += "," + name;
  return header;
}

std::string shape_rows(const Model& model, int points, const ShownBodies& state,
                       const std::vector<double>& start_angles) {
  const Vector& q = state.q;
  const NodalBodies& bodies = model.bodies;
  const std::vector<std::string> names = variable_names(bodies);
  std::string lines;
  for (int index = 0; index < length_of(start_angles); ++index) {
    const NodalBody& rod = *bodies[index];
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
      for (; node <= rod.elements() && rod.nodes()[node] < s; ++node)
        turn_to(rod.cross_section(rod.nodes()[node], q).axes.col(0).head<2>());
      const CrossSection at = rod.cross_section(s, q);
      turn_to(at.axes.col(0).head<2>());
      const SectionState& section = sections[k];
      const auto add = [&](std::initializer_list<double> values, bool are_known = true) {
        for (const double value : values) lines += are_known ? fmt::format(",{}", value + 0.0) : ",";
      };
      fmt::format_to(std::back_inserter(lines), "{},{}", state.t.t, name);
      add({s, at.position.x(), at.position.y()});
      if (model.is_spatial()) add({at.position.z()});
      add({angle, section.curvature});
      add({section.axial_force, section.bending_moment}, section.has_forces);
      if (model.is_spatial()) {
        add({section.lateral_curvature, section.twist});
        add({section.lateral_moment, section.twisting_moment}, section.has_forces);
        for (const double part : at.axes.reshaped()) add({part});
      }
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
    lines.resize(used + points.positions.size() * (start.size() + 4 * (longest_number + 1UL)));
    char* next = &lines[used];
    const auto add = [&](auto number) { next = std::to_chars(next, next + longest_number, number).ptr; };
    for (int k = 0; k < length_of(points.positions); ++k) {
      next = std::copy(start.begin(), start.end(), next);
      add(points.indices[k]);
      for (const double coordinate : points.positions[k]) {
        *next++ = ',';
        if (!points.is_gone[k]) add(coordinate);
      }
      if (!points.z.empty()) {
        *next++ = ',';
        add(points.z[k]);
      }
      *next++ = '\n';
    }
    lines.resize(next - lines.data());
  }
  return lines;
}

}  // namespace rodfsi
