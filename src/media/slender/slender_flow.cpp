#include "media/slender/slender_flow.h"
#include "core/cpu.h"

namespace rodfsi {
namespace {

/// In radii. From farther away four points stand for a ring, and the usual ones for an ellipsoid.
constexpr double near_tube = 3;
constexpr double near_ellipsoid = 2;
/// Of a tube's radius, for a ring of 16 points.
constexpr double fine_smoothing = 0.15;

/// Adds the velocity times 8 pi mu and the pressure times 8 pi, in a row for each of the four sources side by side.
RODFSI_FOR_THIS_CPU void add_flow(const Vec3& point, std::span<const SlenderFlow::Sources> all, bool has_wall,
                                  Eigen::Array44d& sums) {
  // Plain loops of four become vector instructions. Eigen's own are chosen at compile time, and would be narrower.
  Eigen::Array44d sum = sums;
  const double y = point.y();
  for (const auto& [quad, f] : all) {
#pragma GCC unroll 1
    for (int k = 0; k < 4; ++k) {
      const double x = point.x() - quad.points(k, 0);
      const double up = y - quad.points(k, 1);
      const double z = point.z() - quad.points(k, 2);
      const Stokeslet free(x * x + up * up + z * z, quad.softening, 0);
      const double outward = free.along * (x * f(k, 0) + up * f(k, 1) + z * f(k, 2));
      sum(k, 0) += free.across * f(k, 0) + outward * x;
      sum(k, 1) += free.across * f(k, 1) + outward * up;
      sum(k, 2) += free.across * f(k, 2) + outward * z;
      sum(k, 3) += 2 * outward;
    }
  }
  for (const auto& [quad, f] : all.first(has_wall ? all.size() : 0)) {
#pragma GCC unroll 1
    for (int k = 0; k < 4; ++k) {
      const double height = quad.points(k, 1);
      const double x = point.x() - quad.points(k, 0);
      const double up = y + height;
      const double z = point.z() - quad.points(k, 2);
      const Stokeslet image(x * x + up * up + z * z, quad.softening, 0);
      const double plain = x * f(k, 0) + z * f(k, 2) + up * f(k, 1);
      const double mirrored = x * f(k, 0) + z * f(k, 2) - up * f(k, 1);
      const double doublet = 2 * y * height * image.along;
      const double outward = image.along * (2 * height * f(k, 1) - plain) - 4 * y * height * image.slope * mirrored;
      sum(k, 0) += outward * x - (image.across + doublet) * f(k, 0);
      sum(k, 1) += outward * up - (image.across - doublet) * f(k, 1) + 2 * height * image.along * mirrored;
      sum(k, 2) += outward * z - (image.across + doublet) * f(k, 2);
      sum(k, 3) += image.along * (4 * height * f(k, 1) - 2 * plain) - 8 * height * up * image.slope * mirrored;
    }
  }
  sums = sum;
}

/// The nearest point of a stretch's centreline, as a share of it.
double nearest_share(const PlacedPart& stretch, const Vec3& point) {
  double share = 0.5;
  for (int iteration = 0; iteration < 3; ++iteration) {
    const Ring ring = stretch.at(share).first;
    share = std::clamp(share + ring.axes.col(0).dot(point - ring.center) / (stretch.stretch * stretch.part->length),
                       0.0, 1.0);
  }
  return share;
}

}  // namespace

SlenderFlow::SlenderFlow(std::vector<PlacedPart> parts, Vector forces, double viscosity, bool has_wall)
    : parts_(std::move(parts)),
      forces_(std::move(forces)),
      viscosity_(viscosity),
      has_wall_(has_wall),
      starts_{0},
      fine_(parts_.size()) {
  for (std::size_t index = 0; const PlacedPart& placed : parts_) {
    if (const auto& basis = placed.part->basis) {
      add_ellipsoid(placed, basis->usual, sources_);
      add_ellipsoid(placed, basis->fine, fine_[index]);
    }
    for (int k = 0; k < 3 && !placed.part->is_solid(); ++k)
      add_ring(placed.rings[k], *placed.part, Vec3::Unit(k), 1, sources_);
    starts_.push_back(sources_.size());
    ++index;
  }
}

void SlenderFlow::add_ring(const Ring& ring, const Part& part, const Vec3& weights, int quads,
                           std::vector<Sources>& all) const {
  Eigen::Matrix<double, ring_modes, 1> modes = Eigen::Matrix<double, ring_modes, 1>::Zero();
  for (int k = 0; k < 3; ++k)
    modes.head(part.modes()) +=
        weights[k] / (4 * quads) * forces_.segment(part.first_value + k * part.modes(), part.modes());
  for (int j = 0; j < quads; ++j) {
    const double angle = pi / 2 * j / quads;
    Sources& four = all.emplace_back(Sources{ring.quad(has_wall_, angle), Eigen::Array<double, 4, 3>::Zero()});
    four.quad.softening = square(fine_smoothing * part.radius);
    const Eigen::Array<double, 4, 3> outward = ring.directions(angle);
    for (int k = 0; k < 4; ++k) four.forces.row(k) = ring.traction(modes, outward.row(k));
  }
}

void SlenderFlow::add_near(const Piece& piece, const Vec3& point, std::vector<Sources>& all) const {
  const Part& part = *piece.whole->part;
  const double distance = (point - piece.center()).norm();
  if (distance - part.radius < piece.length() && piece.length() > 0.7 * part.radius) {
    for (const int which : {0, 1}) add_near(piece.half(which), point, all);
    return;
  }
  for (int k = 0; k < 3; ++k) {
    const auto [ring, weights] = piece.sample(k);
    const double radii = (point - ring.center).norm() / part.radius;
    add_ring(ring, part, weights, radii < 1.7 ? 4 : (radii < near_tube ? 2 : 1), all);
  }
}

void SlenderFlow::add_ellipsoid(const PlacedPart& solid, const EllipsoidBasis::Rule& rule,
                                std::vector<Sources>& all) const {
  Eigen::Matrix3Xd harmonics = Eigen::Matrix3Xd::Zero(3, rule.weights.cols());
  for (int k = solid.part->first_value; const int place : solid.part->basis->kept) harmonics(place) = forces_[k++];
  const Eigen::MatrixX3d forces = rule.weights * (solid.axes * harmonics).transpose();
  for (Eigen::Index k = 0; const Quad& quad : solid.quads(rule, has_wall_))
    all.push_back({quad, forces.middleRows<4>(4 * k++)});
}

Vec3 SlenderFlow::in_fluid(const Vec3& point) const {
  Vec3 found = point;
  for (const PlacedPart& placed : parts_) {
    const Part& part = *placed.part;
    if ((found - placed.center).squaredNorm() > square(part.length + part.radius)) continue;
    if (part.is_solid()) {
      const Vec3 unit = (placed.axes.transpose() * (found - placed.center)).cwiseQuotient(part.solid.semi_axes);
      if (unit.norm() < 1 - 1e-9)
        found =
            placed.center +
            placed.axes * (unit.isZero(1e-6) ? Vec3::UnitY() : unit.normalized()).cwiseProduct(part.solid.semi_axes);
      continue;
    }
    // A round cap is the ball about the end of the stretch before it.
    if (std::abs(part.at_rings[2].x() - part.at_rings[0].x()) < 0.7 * part.length) continue;
    const Ring ring = placed.at(nearest_share(placed, found)).first;
    const Vec3 arm = found - ring.center;
    const double beyond = arm.dot(ring.axes.col(0));
    const auto next = &placed - parts_.data() + (beyond > 0 ? 1 : -1);
    const bool is_flat = next >= 0 && next < std::ssize(parts_) && parts_[next].part->body == part.body &&
                         !parts_[next].part->is_solid() &&
                         parts_[next].part->at_rings[0].x() == parts_[next].part->at_rings[2].x();
    if (arm.norm() < (1 - 1e-9) * ring.radius && !(is_flat && std::abs(beyond) > 1e-3 * ring.radius))
      found = ring.center + ring.radius * (arm.norm() > 1e-6 * ring.radius ? arm.normalized() : Vec3(ring.axes.col(1)));
  }
  if (has_wall_) found.y() = std::max(found.y(), 0.0);
  return found;
}

SpatialFlow::Reading SlenderFlow::at(const Vec3& point) const {
  const Vec3 place = in_fluid(point);
  Eigen::Array44d sums = Eigen::Array44d::Zero();
  std::vector<Sources> near;
  std::size_t done = 0;
  for (std::size_t k = 0; k < parts_.size(); ++k) {
    const Part& part = *parts_[k].part;
    const double reach = part.is_solid()
                             ? near_ellipsoid * part.radius
                             : std::max(part.length + part.radius, part.length / 2 + near_tube * part.radius);
    if ((place - parts_[k].center).squaredNorm() > square(reach)) continue;
    add_flow(place, std::span(sources_).subspan(done, starts_[k] - done), has_wall_, sums);
    done = starts_[k + 1];
    if (part.is_solid()) add_flow(place, fine_[k], has_wall_, sums);
    if (!part.is_solid()) add_near({&parts_[k]}, place, near);
  }
  add_flow(place, std::span(sources_).subspan(done), has_wall_, sums);
  add_flow(place, near, has_wall_, sums);
  const Eigen::Vector4d total = sums.colwise().sum() / (8 * pi);
  return {total.head<3>() / viscosity_, total[3], place, place == point};
}

}  // namespace rodfsi
