#include "body/rod/rod.h"

#include <algorithm>
#include <utility>

#include "body/rod/facts.h"
#include "body/rod/feedback/planar_feedback.h"
#include "body/rod/hermite.h"
#include "body/rod/shape/ellipse.h"
#include "body/rod/shape/outline.h"

namespace rodfsi {

Rod::Rod(RodSettings settings, int first_coordinate, int first_inner, Surroundings around)
    : PlanarBody(facts_of(settings, first_coordinate), settings.section == Section::constant_area, std::move(around)),
      settings_(std::move(settings)),
      stretching_(stretching_rule(*this, settings_)),
      bending_(*this, settings_) {
  const auto note_thickness = [this](double s) {
    least_thickness_ = std::min(least_thickness_, settings_.thickness(s));
    greatest_thickness_ = std::max(greatest_thickness_, settings_.thickness(s));
  };
  for (int element = 0; element < elements(); ++element) {
    const double h = element_length(element);
    for (int k = 0; k < 3; ++k) {
      const double s = nodes()[element] + gauss_positions[k] * h;
      gauss_points_.push_back(
          {s, gauss_weights[k] * h, hermite_station(node(element), gauss_positions[k], h), settings_.thickness(s)});
      note_thickness(s);
    }
  }
  constexpr int samples = 64;
  for (int k = 0; k <= samples; ++k) note_thickness(length() * k / samples);
  if (!settings_.reference_curvature.is_zero()) take_reference_from_elements();
  if (!settings_.feedback.empty()) {
    feedback_ = std::make_unique<Feedback>(*this, settings_, first_inner, planar_readings, [this](const Stage& stage) {
      const Elasticity plain(*this, {});
      return Vector(PlanarFeedback(*this, stage, {}, plain, Vec2::Zero()).values_at(stage.start));
    });
  }
  if (!settings_.ring) return;
  // Likewise a ring starts with no tension.
  Vector q(first_coordinate + coordinates());
  q.tail(coordinates()) = ring_shape();
  for (StrainPoint& point : stretching_.points) point.reference = point.station.derivative(q).norm();
}

/// Cubics miss the reference shape a little. With their own strains as the reference, a rod in it is exactly at rest.
void Rod::take_reference_from_elements() {
  Vector q(first_coordinate() + coordinates());
  q.tail(coordinates()) = shape_of(settings_.reference_curvature, Vec2::Zero(), 0);
  for (StrainPoint& point : stretching_.points) point.reference = point.station.derivative(q).norm();
  for (int k = 0; StrainPoint & point : bending_.points) point.reference = bending_.curvature(k++, q);
}

Station Rod::station(int element, double s) const {
  const double h = element_length(element);
  return hermite_station(node(element), (s - nodes()[element]) / h, h);
}

double Rod::half_width(double s) const {
  return rodfsi::half_width(settings_, s);
}

Vector Rod::shape_of(const Function& curvature, const Vec2& position, double angle) const {
  const auto turn = [&](double from, double span) {
    double sum = 0;
    for (int k = 0; k < 3; ++k) sum -= gauss_weights[k] * span * curvature(from + gauss_positions[k] * span);
    return sum;
  };
  const int parts = curvature.is_zero() ? 1 : 16;
  Vector q(coordinates());
  Vec2 offset = Vec2::Zero();
  q.head<4>() << position, direction(angle);
  for (int element = 0; element < elements(); ++element) {
    const double part = element_length(element) / parts;
    const Vec2 first = offset;
    const Vec2 first_tangent = direction(angle);
    for (int k = 0; k < parts; ++k) {
      const double from = nodes()[element] + k * part;
      for (int g = 0; g < 3; ++g)
        offset += gauss_weights[g] * part * direction(angle + turn(from, gauss_positions[g] * part));
      angle += turn(from, part);
    }
    if (settings_.integration == Integration::reduced && !curvature.is_zero()) {
      // The chord that leaves the element's middle unstretched too.
      const Vec2 of_ends = element_length(element) * (first_tangent + direction(angle)) / 6;
      offset = first + of_ends + 2 * element_length(element) / 3 * (offset - first - of_ends).normalized();
    }
    q.segment<4>(node(element + 1) - first_coordinate()) << position + offset, direction(angle);
  }
  return q;
}

Vector Rod::ring_shape() const {
  const Ellipse ellipse{settings_.ring.value_or(Vec2::Ones())};
  const Vec2 axis = direction(settings_.angle_degrees * degree);
  Vector q(coordinates());
  for (int k = 0; k <= elements(); ++k) {
    const auto [point, tangent] = ellipse.at(nodes()[k % elements()]);
    q.segment<4>(node(k) - first_coordinate()) << settings_.position + turned_to(axis, point), turned_to(axis, tangent);
  }
  return q;
}

double Rod::area() const {
  double sum = end_area(settings_, rod_start).area + end_area(settings_, rod_end).area;
  for (const GaussPoint& point : gauss_points_) sum += point.weight * point.thickness;
  return sum;
}

void Rod::set_initial_inner(Vector& inner) const {
  if (feedback_) feedback_->set_own_part(feedback_->initial(), inner);
}

void Rod::add_switches(std::vector<Switch>& switches) const {
  if (feedback_) feedback_->add_switches(switches);
}

void Rod::set_initial_shape(Vector& q) const {
  if (settings_.has_prescribed_shape) {
    const Vector shape = prescribed_shape({});
    for (int pair = 0; pair < coordinates(); pair += 2) {
      q.segment<2>(first_coordinate() + pair) =
          turned_to(direction(settings_.angle_degrees * degree), shape.segment<2>(pair)) +
          (pair % node_coordinates == 0 ? settings_.position : Vec2::Zero());
    }
    return;
  }
  q.segment(first_coordinate(), coordinates()) =
      settings_.ring ? ring_shape()
                     : shape_of(settings_.initial_curvature.value_or(settings_.reference_curvature), settings_.position,
                                settings_.angle_degrees * degree);
}

Vec2 Rod::center(const Vector& q) const {
  const Vec2 start = q.segment<2>(first_coordinate());
  Vec2 sum = Vec2::Zero();
  for (const GaussPoint& point : gauss_points_) sum += point.weight * (point.station.position(q) - start);
  return start + sum / length();
}

double Rod::farthest_move(const Vector& change) const {
  double farthest = 0;
  for (int k = 0; k <= elements(); ++k) {
    // A change of both slopes moves the middle of an element by up to a quarter of its length times that change.
    const double lever = std::max(element_length(std::max(k - 1, 0)), element_length(std::min(k, elements() - 1))) / 4;
    farthest = std::max(farthest, change.segment<2>(node(k)).norm() + lever * change.segment<2>(node(k) + 2).norm());
  }
  return farthest;
}

}  // namespace rodfsi
