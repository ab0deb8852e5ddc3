#pragma once

#include "body/rod/forces/strain_rule.h"
#include "geometry/moving/frame.h"

namespace rodfsi {

class PlanarBody;

/// Of the cubic's own curvature, which is positive clockwise, for the second derivative q''.
[[nodiscard]] ElementVector curvature_gradient(const Station& at, const Frame& frame, const Vec2& bend);

/// The rule of the bending energy, and the curvature at its points.
/// Reduced integration takes that from the parabola through the angles at an element's ends and middle. So its mean is
/// exact, and a large moment cannot gain energy by distorting the element between the points.
class BendingRule : public StrainRule {
 public:
  BendingRule(const PlanarBody& rod, const RodSettings& settings);

  [[nodiscard]] double curvature(int point, const Vector& q) const;
  [[nodiscard]] ElementVector gradient(int point, const Vector& q) const;
  void add_hessian(int point, const Vector& q, double factor, Eigen::Map<ElementMatrix> matrix) const;

 private:
  /// One angle's share in the curvature at a point.
  struct Angle {
    Station station;
    double weight;
  };

  std::vector<std::array<Angle, 3>> angles_;  ///< by point; empty for full integration
};

}  // namespace rodfsi
