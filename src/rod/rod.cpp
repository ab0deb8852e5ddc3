#include "rod/rod.h"

#include <algorithm>
#include <utility>

namespace rodfsi {

Rod::Rod(RodSettings settings, int first_coordinate) : settings_(std::move(settings)), first_(first_coordinate) {
  const double h = element_length();
  for (int element = 0; element < elements(); ++element) {
    for (int k = 0; k < 3; ++k) {
      const double s = (element + gauss_positions[k]) * h;
      gauss_points_.push_back({s, gauss_weights[k] * h, Station(node(element), gauss_positions[k], h),
                               settings_.axial_stiffness(s), settings_.bending_stiffness(s),
                               settings_.reference_curvature(s),
                               Vec2(settings_.tangential_magnetization(s), settings_.normal_magnetization(s))});
    }
  }
  constexpr int samples = 64;
  for (int k = 0; k <= samples; ++k) {
    const double thickness = settings_.thickness(length() * k / samples);
    least_thickness_ = std::min(least_thickness_, thickness);
    greatest_thickness_ = std::max(greatest_thickness_, thickness);
  }
}

Station Rod::station(double s) const {
  const double h = element_length();
  const int element = std::clamp(static_cast<int>(s / h), 0, elements() - 1);
  return {node(element), s / h - element, h};
}

void Rod::set_initial_shape(Vector& q) const {
  const Function& curvature =
      settings_.initial_curvature ? *settings_.initial_curvature : settings_.reference_curvature;
  const auto turn = [&](double from, double span) {
    double sum = 0;
    for (int k = 0; k < 3; ++k) sum -= gauss_weights[k] * span * curvature(from + gauss_positions[k] * span);
    return sum;
  };
  const int parts = curvature.is_zero() ? 1 : 16;
  const double part = element_length() / parts;
  Vec2 offset = Vec2::Zero();
  double angle = settings_.angle_degrees * degree;
  q.segment<4>(node(0)) << settings_.position, direction(angle);
  for (int element = 0; element < elements(); ++element) {
    for (int k = element * parts; k < (element + 1) * parts; ++k) {
      for (int g = 0; g < 3; ++g) {
        offset += gauss_weights[g] * part * direction(angle + turn(k * part, gauss_positions[g] * part));
      }
      angle += turn(k * part, part);
    }
    q.segment<4>(node(element + 1)) << settings_.position + offset, direction(angle);
  }
}

Vec2 Rod::center(const Vector& q) const {
  const Vec2 start = q.segment<2>(first_);
  Vec2 sum = Vec2::Zero();
  for (const GaussPoint& point : gauss_points_) sum += point.weight * (point.station.position(q) - start);
  return start + sum / length();
}

Vector initial_coordinates(const std::vector<Rod>& rods) {
  Vector q(rods.empty() ? 0 : rods.back().first_coordinate() + rods.back().coordinates());
  for (const Rod& rod : rods) rod.set_initial_shape(q);
  return q;
}

double relative_distance(const std::vector<Rod>& rods, const Vector& change) {
  double largest = 0;
  for (const Rod& rod : rods) {
    // A change of both slopes moves the middle of an element by up to a quarter of its length times that change.
    const double lever = rod.element_length() / 4;
    for (int k = 0; k <= rod.elements(); ++k) {
      const double distance = change.segment<2>(rod.node(k)).norm() + lever * change.segment<2>(rod.node(k) + 2).norm();
      largest = std::max(largest, distance / rod.length());
    }
  }
  return largest;
}

}  // namespace rodfsi
