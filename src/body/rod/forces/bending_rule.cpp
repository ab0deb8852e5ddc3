#include "body/rod/forces/bending_rule.h"

#include "body/planar_body.h"
#include "body/rod/hermite.h"
#include "core/gauss.h"

namespace rodfsi {

ElementVector curvature_gradient(const Station& at, const Frame& frame, const Vec2& bend) {
  const Vec2 by_slope = perp(bend) / square(frame.b) + 2 * frame.turning_rate(bend) / frame.b * frame.t;
  return spread(at.slope, by_slope) - spread(at.bend, frame.angle_gradient());
}

BendingRule::BendingRule(const PlanarBody& rod, const RodSettings& settings)
    : StrainRule(settings.integration == Integration::full
                     ? make_rule(rod, settings.bending_stiffness, settings.thickness, gauss_positions, gauss_weights)
                     : make_rule(rod, settings.bending_stiffness, settings.thickness, gauss2_positions,
                                 std::array{0.5, 0.5})) {
  if (settings.integration == Integration::full) return;
  for (int element = 0; element < rod.elements(); ++element) {
    const double h = rod.element_length(element);
    const auto angle = [&](double u, double slope) {
      return Angle{hermite_station(rod.node(element), u, h), -slope / h};
    };
    for (const double u : gauss2_positions)
      angles_.push_back({angle(0, 4 * u - 3), angle(0.5, 4 - 8 * u), angle(1, 4 * u - 1)});
  }
}

double BendingRule::curvature(int point, const Vector& q) const {
  const Station& at = points[point].station;
  if (angles_.empty()) return -Frame(at.derivative(q)).turning_rate(at.second_derivative(q));
  const auto& [start, middle, end] = angles_[point];
  const Vec2 slope = middle.station.derivative(q);
  return start.weight * angle_between(slope, start.station.derivative(q)) +
         end.weight * angle_between(slope, end.station.derivative(q));
}

ElementVector BendingRule::gradient(int point, const Vector& q) const {
  const Station& at = points[point].station;
  if (angles_.empty()) return curvature_gradient(at, Frame(at.derivative(q)), at.second_derivative(q));
  ElementVector sum = ElementVector::Zero();
  for (const auto& [station, weight] : angles_[point]) {
    const Vec2 slope = station.derivative(q);
    sum += spread(station.slope, weight / slope.squaredNorm() * perp(slope));
  }
  return sum;
}

void BendingRule::add_hessian(int point, const Vector& q, double factor, Eigen::Map<ElementMatrix> matrix) const {
  if (!angles_.empty()) {
    for (const auto& [at, weight] : angles_[point])
      add_spread(matrix, at.slope, factor * weight * Frame(at.derivative(q)).angle_hessian(), at.slope);
    return;
  }
  const Station& at = points[point].station;
  const Frame frame(at.derivative(q));
  // -theta' = J q'' . q'/b^2
  add_spread(matrix, at.slope, factor * frame.scaled_hessian(2, perp(at.second_derivative(q))), at.slope);
  const Mat2 mixed = -factor * frame.angle_hessian();
  add_spread(matrix, at.slope, mixed, at.bend);
  add_spread(matrix, at.bend, mixed, at.slope);
}

}  // namespace rodfsi
