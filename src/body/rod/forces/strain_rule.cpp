#include "body/rod/forces/strain_rule.h"

#include "body/nodal_body.h"
#include "body/rod/forces/gauss_values.h"
#include "body/rod/hermite.h"
#include "core/gauss.h"
#include "core/time/lagrange.h"

namespace rodfsi {

StrainRule make_rule(const NodalBody& rod, const Function& stiffness, const Function& thickness,
                     std::span<const double> positions, std::span<const double> weights) {
  StrainRule rule;
  rule.from_gauss.resize(std::ssize(positions), 3);
  for (int k = 0; k < length_of(positions); ++k) {
    Eigen::RowVector3d row;
    lagrange_weights(gauss_positions, positions[k], {row.data(), 3});
    rule.from_gauss.row(k) = row;
  }
  for (int element = 0; element < rod.elements(); ++element) {
    const double h = rod.element_length(element);
    const auto inside = [&](double u, double margin) {
      return rod.nodes()[element] + h * std::clamp(u, margin, 1 - margin);
    };
    for (int k = 0; k < length_of(positions); ++k) {
      // A formula may jump at a node, and a pointed end has no stiffness at all.
      const double s = inside(positions[k], 1e-6);
      rule.points.push_back({s, weights[k] * h, hermite_station(rod.node(element), positions[k], h), thickness(s),
                             std::max(stiffness(s), stiffness(inside(positions[k], gauss_positions[0])) / 2)});
    }
  }
  return rule;
}

StrainRule stretching_rule(const NodalBody& rod, const RodSettings& settings) {
  constexpr std::array simpson_positions{0.0, 0.5, 1.0};
  constexpr std::array simpson_weights{1.0 / 6, 4.0 / 6, 1.0 / 6};
  const bool is_full = settings.integration == Integration::full;
  StrainRule rule = make_rule(rod, settings.axial_stiffness, settings.thickness,
                              is_full ? gauss_positions : simpson_positions, is_full ? gauss_weights : simpson_weights);
  for (StrainPoint& point : rule.points) point.reference = 1;
  return rule;
}

Vector rest_stretches(const NodalBody& rod, const RodSettings& settings, const StrainRule& rule, Instant t) {
  const Function& elongation = settings.spontaneous_elongation;
  // Two elements share the stretch at a node, so they must agree on its value at rest wherever they can.
  const bool is_smoothed = settings.features.jumps_travel && elongation.uses_time();
  Vector rest =
      is_smoothed ? rule.at_points(gauss_values(rod, settings.features, elongation, t)) : Vector(rule.points.size());
  for (int k = 0; k < length_of(rest); ++k)
    rest[k] = rule.points[k].reference + (is_smoothed ? rest[k] : elongation(rule.points[k].s, t));
  return rest;
}

}  // namespace rodfsi
