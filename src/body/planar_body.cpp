#include "body/planar_body.h"

#include <algorithm>
#include <utility>

namespace rodfsi {

CrossSection PlanarBody::cross_section(double s, const Vector& q) const {
  const Station at = station_at(s);
  const Frame frame(at.derivative(q));
  return {with_z(at.position(q)), Mat3{{frame.t.x(), frame.n.x(), 0}, {frame.t.y(), frame.n.y(), 0}, {0, 0, 1}},
          frame.b};
}

SectionMotion PlanarBody::section_motion(double s, const Vector& q) const {
  const Station at = station_at(s);
  SectionMotion motion{cross_section(s, q), at.first, BlockRows<6>::Zero(6, 8)};
  for (const int axis : {0, 1}) motion.rates.row(axis) = spread(at.value, Vec2::Unit(axis));
  motion.rates.row(5) = spread(at.slope, motion.axes.col(1).head<2>() / motion.stretch);
  return motion;
}

void PlanarBody::set_norm_weights(Vector& weights) const {
  for (int k = 0; k <= elements(); ++k) {
    const double share = is_rigid() ? 1 : element_length(std::min(k, elements() - 1)) / length();
    weights.segment<4>(node(k)) = std::sqrt(share) * Eigen::Vector4d(1 / length(), 1 / length(), share / 4, share / 4);
  }
}

double PlanarBody::largest_turn(const Vector& change) const {
  double largest = 0;
  for (int k = 0; k <= elements(); ++k) largest = std::max(largest, change.segment<2>(node(k) + 2).norm());
  return largest;
}

double PlanarBody::largest_stretch(const Vector& from, const Vector& to) const {
  double largest = 0;
  for (int k = 0; k <= elements(); ++k) {
    const int slope = node(k) + 2;
    largest = std::max(largest, std::abs(std::log(to.segment<2>(slope).norm() / from.segment<2>(slope).norm())));
  }
  return largest;
}

MovingOutline PlanarBody::outline_of(Outline pieces) const {
  return {.title = title(),
          .pieces = std::move(pieces),
          .wet_point = [this](const MaterialPoint& point) { return wet_point(point); },
          .keeps_area = keeps_area(),
          .length = length()};
}

Scene make_scene(Domain domain, const PlanarBodies& bodies) {
  Scene scene{.domain = std::move(domain), .initial = initial_coordinates(bodies)};
  for (const auto& body : bodies) scene.outlines.push_back(body->outline(scene.domain, scene.initial));
  return scene;
}

}  // namespace rodfsi
