#pragma once

#include <span>
#include <vector>

#include "body/rod/settings.h"
#include "geometry/moving/station.h"

namespace rodfsi {

class NodalBody;

struct StrainPoint {
  double s;
  double weight;
  Station station;
  double thickness;
  double stiffness;
  double reference = 0;  ///< the stretch or the curvature that is free of stress
};

/// The quadrature rule of one strain's energy.
struct StrainRule {
  /// From the values at an element's three Gauss points to those of their parabola at its own points.
  Eigen::Matrix<double, Eigen::Dynamic, 3, 0, 3, 3> from_gauss;
  std::vector<StrainPoint> points;  ///< in order of s

  [[nodiscard]] int per_element() const { return static_cast<int>(from_gauss.rows()); }
  /// Likewise for a whole rod.
  [[nodiscard]] Vector at_points(const Vector& at_gauss_points) const {
    return from_gauss.lazyProduct(at_gauss_points.reshaped(3, Eigen::AutoSize)).reshaped();
  }
};

/// With these points, as fractions of each element.
[[nodiscard]] StrainRule make_rule(const NodalBody& rod, const Function& stiffness, const Function& thickness,
                                   std::span<const double> positions, std::span<const double> weights);
[[nodiscard]] StrainRule stretching_rule(const NodalBody& rod, const RodSettings& settings);

/// At the points of that rule: the reference and the spontaneous elongation together.
[[nodiscard]] Vector rest_stretches(const NodalBody& rod, const RodSettings& settings, const StrainRule& rule,
                                    Instant t);

}  // namespace rodfsi
