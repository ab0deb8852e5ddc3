#pragma once

#include "body/rod/feedback/feedback_step.h"
#include "body/rod/forces/elasticity.h"

namespace rodfsi {

/// The loads that a planar rod's responses give, for its own inner values.
[[nodiscard]] inline Loads responding_loads(const Rod& rod, const Vector& own, const Vec2& field) {
  Loads all(rod);
  for (int site = 0; const Feedback::Site& at : rod.feedback()->sites())
    all.add({rod.feedback()->load_at(site++, own), rod.station(at.element, at.s), field});
  return all;
}

class PlanarFeedback final : public FeedbackStep {
 public:
  /// `plain` is without the responses. The arguments must outlive it.
  PlanarFeedback(const Rod& rod, const Stage& stage, Instant t, const Elasticity& plain, Vec2 field)
      : FeedbackStep(*rod.feedback(), rod.stretching(), stage, t), rod_(rod), plain_(plain), field_(std::move(field)) {}

 private:
  [[nodiscard]] Station station_of(int site) const { return rod_.station(site_at(site).element, site_at(site).s); }

  [[nodiscard]] Vector take_shape(const Vector& q) override { return plain_.tensions(q, q); }

  void read(int site, const Vector& q, RodInputs& inputs) const override {
    const Station at = station_of(site);
    inputs[reading_curvature] = -Frame(at.derivative(q)).turning_rate(at.second_derivative(q));
  }

  [[nodiscard]] ByCoordinates reading_gradients(int site, const Vector& q) const override {
    const Station at = station_of(site);
    const Frame frame(at.derivative(q));
    ByCoordinates gradients = ByCoordinates::Zero(8, readings);
    gradients.col(reading_x) = spread(at.value, Vec2::UnitX());
    gradients.col(reading_y) = spread(at.value, Vec2::UnitY());
    gradients.col(reading_angle) = gradients.col(reading_sliding) = spread(at.slope, frame.angle_gradient());
    gradients.col(reading_curvature) = curvature_gradient(at, frame, at.second_derivative(q));
    return gradients;
  }

  [[nodiscard]] BlockVector root_turn(const Vector& q) const override {
    const Station at = rod_.station(0, 0);
    return spread(at.slope, Frame(at.derivative(q)).angle_gradient());
  }

  [[nodiscard]] BlockVector stretch_gradient(int point, const Vector& q) const override {
    const Station& at = rod_.stretching().points[point].station;
    return spread(at.slope, at.derivative(q).normalized());
  }

  [[nodiscard]] BlockVector unit_force(const Response& response, int site, const Vector& q) const override {
    if (response.kind == Response::Kind::load)
      return site_at(site).weight * Loads::PointLoad{response.unit, station_of(site), field_}.forces(q);
    const BendingRule& rule = rod_.bending();
    ElementVector sum = ElementVector::Zero();
    for (int k = 0; k < rule.per_element(); ++k) {
      const int index = rule.per_element() * site_at(site).element + k;
      sum += rule.from_gauss(k, site % 3) * rule.points[index].weight * rule.points[index].stiffness *
             rule.gradient(index, q);
    }
    return sum;
  }

  const Rod& rod_;
  const Elasticity& plain_;
  Vec2 field_;
};

}  // namespace rodfsi
