#include "media/slender/gaps.h"
#include <Eigen/Eigenvalues>
#include <map>

namespace rodfsi {
namespace {

constexpr double most_missed = 0.03;
/// In radii.
constexpr double least_height_of_tube = 2;
/// About the share of a tube's drag that a surface close by adds.
constexpr double share_of_surface = 0.15;

/// The radii of curvature of the point that faces along `normal`, as a tensor in the tangent plane.
Mat2 curvature_radii(const Convex& solid, const Vec3& normal) {
  Eigen::Matrix<double, 3, 2> plane;
  plane << normal.unitOrthogonal(), normal.cross(normal.unitOrthogonal());
  return plane.transpose() * solid.reach_derivative(normal) * plane;
}

/// The share of a film's traction that is beyond a solid's harmonics. The film is sqrt(h^2 + 2 h R) wide, for the gap h
/// and its radius of curvature R. That is sinh(a) on the unit sphere, and the harmonics fall off as exp(-a degree).
double beyond_harmonics(const PlacedPart& solid, const Separation& gap, const Mat2& other_curvature) {
  if (gap.distance <= 0) return 1;
  const Convex shape = solid.convex();
  const Mat2 radii = curvature_radii(shape, gap.normal);
  const Mat2 width =
      square(gap.distance) * Mat2::Identity() + 2 * gap.distance * (radii.inverse() + other_curvature).inverse();
  const Eigen::GeneralizedSelfAdjointEigenSolver<Mat2> on_sphere(width, shape.reach(gap.normal).dot(gap.normal) * radii,
                                                                 Eigen::EigenvaluesOnly);
  return std::exp(-solid.part->basis->degree * std::asinh(std::sqrt(on_sphere.eigenvalues()[0])));
}

bool is_near_wall(const PlacedPart& solid) {
  const Separation gap{solid.center.y() - solid.convex().reach(Vec3::UnitY()).y()};
  return gap.distance < solid.part->basis->least_gap || beyond_harmonics(solid, gap, Mat2::Zero()) > most_missed;
}

/// Of the resistance of the other's body.
double missed_share(const PlacedPart& solid, const PlacedPart& other, double length) {
  const Separation gap = separation(solid.convex(), other.convex());
  const Part& part = *other.part;
  if (!part.is_solid()) {
    // A line of forces meets the harmonics twice: as it drives them, and as it feels them.
    const Separation to_axis{gap.distance + part.radius, gap.normal};
    return share_of_surface * part.length / length *
           square(beyond_harmonics(solid, to_axis, Mat2::Identity() / part.radius));
  }
  if (gap.distance < solid.part->basis->least_gap) return 1;
  return part.radius / (part.radius + gap.distance) *
         beyond_harmonics(solid, gap, curvature_radii(other.convex(), gap.normal).inverse());
}

}  // namespace

std::vector<NarrowGap> narrow_gaps(const std::vector<PlacedPart>& placed, const NodalBodies& bodies, bool has_wall) {
  std::vector<NarrowGap> gaps;
  std::vector<double> low_lengths(bodies.size(), 0.0);
  for (const PlacedPart& own : placed) {
    const Part& part = *own.part;
    if (!part.is_solid()) {
      if (has_wall && own.center.y() < least_height_of_tube * part.radius) low_lengths[part.body] += part.length;
      if (low_lengths[part.body] > bodies[part.body]->length() / 4) gaps.push_back({&part});
      continue;
    }
    if (has_wall && is_near_wall(own)) gaps.push_back({&part});
    std::map<int, double> missed;
    for (const PlacedPart& other : placed) {
      const int body = other.part->body;
      if (&other != &own && (other.center - own.center).norm() < 2 * (part.radius + other.part->radius))
        missed[body] += missed_share(own, other, bodies[body]->length());
    }
    for (const auto& [body, share] : missed) {
      if (share > most_missed) gaps.push_back({&part, body});
    }
  }
  return gaps;
}

}  // namespace rodfsi
