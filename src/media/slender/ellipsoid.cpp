#include "media/slender/ellipsoid.h"
#include "core/gauss.h"
#include "core/rotation.h"

namespace rodfsi {
namespace {

/// A rule serves from so many of its spacings away. The work for two solids goes with the square of its points.
constexpr double least_spacings = 1.5;
constexpr int most_points = 3000;
/// Of the middle semi-axis. A thinner film under a flat face leaks at its rim faster than the harmonics can vary.
constexpr double thinnest_film = 0.15;

/// Points on the unit sphere: Gauss's rule from pole to pole, and equal steps around.
struct SphereRule {
  int pole;
  int latitudes;
  int longitudes;
  int degree;
  Eigen::Matrix3Xd points{3, latitudes* longitudes};
  Vector weights = Vector(points.cols());
  /// Their mean square is one. Within a degree the order runs from -degree up.
  Eigen::MatrixXd harmonics{points.cols(), (degree + 1) * (degree + 1)};

  SphereRule(int axis, int along, int around, int highest)
      : pole(axis), latitudes(along), longitudes(around), degree(highest) {
    for (int k = 0; const auto& [share, weight] : gauss_rule(latitudes)) {
      const double theta = std::acos(2 * share - 1);
      for (int j = 0; j < longitudes; ++j, ++k) {
        const double phi = 2 * pi * j / longitudes;
        points(pole, k) = std::cos(theta);
        points((pole + 1) % 3, k) = std::sin(theta) * std::cos(phi);
        points((pole + 2) % 3, k) = std::sin(theta) * std::sin(phi);
        weights[k] = weight / longitudes;
        for (int l = 0; l <= degree; ++l) {
          for (int m = -l; m <= l; ++m)
            harmonics(k, l * l + l + m) = std::sqrt(m == 0 ? 4 * pi : 8 * pi) *
                                          std::sph_legendre(l, std::abs(m), theta) *
                                          (m < 0 ? std::sin(m * phi) : std::cos(m * phi));
        }
      }
    }
  }
};

double middle_of(const Vec3& semi_axes) {
  return semi_axes.sum() - semi_axes.maxCoeff() - semi_axes.minCoeff();
}

EllipsoidBasis::Rule surface_rule(const SphereRule& unit, const Vec3& semi_axes, double share_of_area) {
  const Vector areas =
      4 * pi * semi_axes.prod() *
      (semi_axes.cwiseInverse().asDiagonal() * unit.points).colwise().norm().transpose().cwiseProduct(unit.weights);
  // The mean around a latitude keeps the ellipsoid's symmetries.
  EllipsoidBasis::Rule rule{
      semi_axes.asDiagonal() * unit.points, unit.weights.asDiagonal() * unit.harmonics, Vector(areas.size() / 4),
      pi * std::max(semi_axes[unit.pole] / unit.latitudes, 2 * middle_of(semi_axes) / unit.longitudes)};
  const Eigen::Index around = unit.longitudes;
  for (Eigen::Index k = 0; k < rule.softenings.size(); ++k)
    rule.softenings[k] = share_of_area * areas.segment(4 * k / around * around, around).mean();
  return rule;
}

/// In Fourier space the harmonics of one degree meet only each other, and leave a mean over directions.
Eigen::MatrixXd exact_mobility(const SphereRule& unit, const Vec3& semi_axes) {
  Vector pressure = Vector::Zero(3 * unit.harmonics.cols());
  Eigen::MatrixXd mobility = Eigen::MatrixXd::Zero(pressure.size(), pressure.size());
  for (int k = 0; k < unit.points.cols(); ++k) {
    const Vec3 wave = unit.points.col(k).cwiseQuotient(semi_axes);
    const Mat3 across = 2 * unit.weights[k] / (semi_axes.prod() * wave.squaredNorm()) *
                        (Mat3::Identity() - wave * wave.transpose() / wave.squaredNorm());
    for (Eigen::Index l = 0; l <= unit.degree; ++l) {
      for (Eigen::Index i = l * l; i < (l + 1) * (l + 1); ++i) {
        for (Eigen::Index j = l * l; j < (l + 1) * (l + 1); ++j)
          mobility.block<3, 3>(3 * i, 3 * j) +=
              unit.harmonics(k, i) * unit.harmonics(k, j) / static_cast<double>(2 * l + 1) * across;
        if (l == 1) pressure.segment<3>(3 * i) += unit.weights[k] * unit.harmonics(k, i) * wave;
      }
    }
  }
  // A uniform pressure moves nothing, so it gets a mobility that keeps it at zero.
  return mobility + mobility(0, 0) / pressure.squaredNorm() * pressure * pressure.transpose();
}

}  // namespace

EllipsoidBasis::EllipsoidBasis(const Vec3& semi_axes, bool is_planar) {
  int pole = 0;
  const double longest = semi_axes.maxCoeff(&pole);
  const double shortest = semi_axes.minCoeff();
  const double middle = middle_of(semi_axes);
  const bool is_sphere = longest == shortest;
  degree = is_sphere ? 4 : 8;
  const int latitudes = std::clamp(2 * round_up(longest / shortest), degree + 2, 40);
  const int longitudes = std::clamp(4 * round_up(middle / shortest), 2 * degree + 4, 40);
  const SphereRule unit(pole, latitudes, longitudes, degree);
  coarse = surface_rule(SphereRule(pole, 4, 8, 2), semi_axes, 0.02);
  usual = surface_rule(unit, semi_axes, 0.1);
  fine = surface_rule(SphereRule(pole, 3 * latitudes, 3 * longitudes, degree), semi_axes, 0.2);
  for (double spacing = usual.spacing; !is_sphere; spacing /= 1.25) {
    const int along = std::max(2 * round_up(pi / 2 * longest / spacing), latitudes);
    const int around = std::max(4 * round_up(pi / 2 * middle / spacing), longitudes);
    if (along * around > most_points) break;
    finer.push_back(surface_rule(SphereRule(pole, along, around, degree), semi_axes, 0.01));
    least_gap = std::max(least_spacings * finer.back().spacing, thinnest_film * middle);
  }

  for (int k = 0; k < 3 * unit.harmonics.cols(); ++k) {
    const auto l = static_cast<int>(std::sqrt(k / 3));
    const bool is_odd = k / 3 < l * l + l;
    if (!is_planar || is_odd == (k % 3 == 2)) kept.push_back(k);
  }
  const SphereRule directions(pole, std::min(2 * degree + 4 * round_up(longest / shortest), 120),
                              4 * degree + 8 * round_up(middle / shortest), degree);
  mobility = exact_mobility(directions, semi_axes)(kept, kept);

  rigid.setZero(std::ranges::count_if(kept, [](int k) { return k < 12; }), 6);
  for (int row = 0; row < rigid.rows(); ++row) {
    const int harmonic = kept[row] / 3;
    if (harmonic == 0) rigid(row, kept[row]) = 1;
    if (harmonic > 0) rigid.row(row).tail<3>() = -skew(usual.points * usual.weights.col(harmonic)).row(kept[row] % 3);
  }
}

const EllipsoidBasis::Rule& EllipsoidBasis::rule_at(double distance) const {
  if (finer.empty()) return usual;
  return *std::find_if(finer.begin(), finer.end() - 1,
                       [&](const Rule& rule) { return least_spacings * rule.spacing <= distance; });
}

}  // namespace rodfsi
