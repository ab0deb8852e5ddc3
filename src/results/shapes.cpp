#include "results/shapes.h"

#include <fmt/format.h>

#include "results/csv.h"

namespace rodfsi {

Shapes::Shapes(const Path& path, int points, const Sections* checkpoint) : points_(points) {
  if (!is_wanted()) return;
  if (checkpoint != nullptr) {
    Archive archive(*checkpoint);
    serialize(archive);
  }
  std::error_code is_gone;
  if (std::filesystem::file_size(path, is_gone) < bytes_ || is_gone) bytes_ = 0;
  OutputFile& file = file_.emplace(path, bytes_);
  if (bytes_ == 0) file.append("t,rod,s,x,y,angle_degrees,curvature,axial_force,bending_moment\n");
}

void Shapes::add(const Bodies& bodies, const Vector& q, double t, const std::vector<double>& start_angles) {
  for (int index = 0; index < length_of(start_angles) && file_; ++index) {
    const Body& rod = *bodies[index];
    const std::string name = csv_field(rod.name());
    std::string lines;
    double angle = start_angles[index];
    Vec2 tangent = q.segment<2>(rod.node(0) + 2);
    const auto turn_to = [&](const Vec2& next) { angle += angle_between(std::exchange(tangent, next), next) / degree; };
    for (int k = 0, node = 0; k < points_; ++k) {
      const double s = rod.length() * k / (points_ - 1);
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
    file_->append(lines);
  }
  last_time_ = t;
}

void Shapes::serialize(Archive& archive) {
  if (!is_wanted() || archive.lacks("shapes")) return;
  if (file_) bytes_ = file_->size();
  archive.section("shapes", bytes_, last_time_);
}

void Shapes::flush_to_disk() {
  if (file_) file_->flush_to_disk();
}

void Shapes::close() {
  if (file_) file_->close();
  file_.reset();
}

}  // namespace rodfsi
