#include "body/rod/forces/gauss_values.h"

#include "body/rod/jumps.h"
#include "core/gauss.h"

namespace rodfsi {
namespace {

/// The parabola that is one at Gauss point k and zero at the other two, over that point's weight.
double moment_weight(int k, double u) {
  double weight = 1 / gauss_weights[k];
  for (int other = 0; other < 3; ++other) {
    if (other != k) weight *= (u - gauss_positions[other]) / (gauss_positions[k] - gauss_positions[other]);
  }
  return weight;
}

/// f takes the fraction of the element.
template <class Along>
void smooth_over_jumps(const Along& f, double least, Eigen::Ref<Eigen::Vector3d> values) {
  constexpr double inside = 1e-9;
  const std::array<double, 5> places{inside, gauss_positions[0], gauss_positions[1], gauss_positions[2], 1 - inside};
  const std::array<double, 5> samples{f(places[0]), values[0], values[1], values[2], f(places[4])};
  std::vector<double> limits{0};
  for (int k = 0; k < 4; ++k) {
    if (const auto jump = find_jump(f, {places[k], places[k + 1], samples[k], samples[k + 1]}, least, 1e-12))
      limits.push_back(jump->middle());
  }
  if (limits.size() == 1) return;
  limits.push_back(1);
  values.setZero();
  for (int part = 0; part + 1 < length_of(limits); ++part) {
    for (int g = 0; g < 3; ++g) {
      const double u = std::lerp(limits[part], limits[part + 1], gauss_positions[g]);
      const double share = gauss_weights[g] * (limits[part + 1] - limits[part]) * f(u);
      for (int k = 0; k < 3; ++k) values[k] += moment_weight(k, u) * share;
    }
  }
}

}  // namespace

Vector gauss_values(const NodalBody& rod, const Features& features, const Function& function, Instant t) {
  Vector values(3 * rod.elements());
  for (int k = 0; k < length_of(values); ++k)
    values[k] = function(rod.nodes()[k / 3] + gauss_positions[k % 3] * rod.element_length(k / 3), t);
  if (!features.jumps_travel || !function.uses_time()) return values;
  const double least = 1e-3 * values.lpNorm<Eigen::Infinity>();
  for (int element = 0; element < rod.elements(); ++element) {
    const auto along = [&](double u) { return function(rod.nodes()[element] + u * rod.element_length(element), t); };
    smooth_over_jumps(along, least, values.segment<3>(3 * element));
  }
  return values;
}

}  // namespace rodfsi
