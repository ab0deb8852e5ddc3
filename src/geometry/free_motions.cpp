#include "geometry/free_motions.h"

#include <Eigen/Eigenvalues>
#include <algorithm>

namespace rodfsi {
namespace {

/// A motion whose speed through the walls is below this, in the mean square, meets less resistance than a mesh's
/// errors.
constexpr double least_hold = 2e-3;

}  // namespace

bool holds_fluid(const Domain& domain) {
  return domain.is_porous() || std::ranges::any_of(domain.boundaries, &Boundary::is_no_slip);
}

namespace {

/// How much the walls and the pins resist the motions (x, y, turn times radius) of the whole fluid. Nothing if all.
std::optional<Eigen::Matrix3d> resistance(const Scene& scene, const Vector& q) {
  const Domain& domain = scene.domain;
  if (holds_fluid(domain)) return std::nullopt;
  const Vec2 center = centroid(domain.loops.front().points());
  const double radius = domain.diameter() / 2;
  Eigen::Matrix3d held = Eigen::Matrix3d::Zero();
  const auto hold = [&](const Vec2& point, const Vec2& along, double weight) {
    const Eigen::Vector3d resisted(along.x(), along.y(), cross(point - center, along) / radius);
    held += weight * resisted * resisted.transpose();
  };

  for (const Loop& loop : domain.loops) {
    const int count = length_of(loop.points());
    const auto tangent = [&](int k) {
      return (loop.segment(k % count).to - loop.segment(k % count).from).normalized();
    };
    for (int k = 0; k < count; ++k) {
      const Boundary& boundary = domain.boundaries[loop.boundary_of(k)];
      if (boundary.kind >= BoundaryKind::open) continue;
      const Segment side = loop.segment(k);
      const Vec2 along = boundary.kind == BoundaryKind::slip ? perp(tangent(k)) : tangent(k);
      // A chord of a curve has the curve's normal at its middle only.
      hold(side.at(0.5), along, side.length() / loop.length());
      for (const auto& [neighbour, end] : {std::pair(k + count - 1, side.from), {k + 1, side.to}}) {
        const bool goes_on = domain.boundaries[loop.boundary_of(neighbour % count)].kind == boundary.kind &&
                             std::abs(angle_between(tangent(k), tangent(neighbour))) <= corner_angle;
        if (!goes_on) hold(end, along, side.length() / loop.length());
      }
    }
  }
  for (const MovingOutline& outline : scene.outlines) {
    if (outline.is_clamped) return std::nullopt;
    for (const int pin : outline.pins) {
      for (const Vec2& along : {Vec2(1, 0), Vec2(0, 1)}) hold(q.segment<2>(pin), along, 1);
    }
  }

  return held;
}

}  // namespace

std::vector<int> free_periods(const Scene& scene) {
  const Lattice& lattice = scene.domain.lattice;
  const std::optional<Eigen::Matrix3d> held = lattice.empty() ? std::nullopt : resistance(scene, scene.initial);
  std::vector<int> periods;
  for (int k = 0; k < lattice.count() && held; ++k) {
    const Vec2 along = lattice.edge(k).normalized();
    if (along.dot(held->topLeftCorner<2, 2>() * along) < square(least_hold)) periods.push_back(k);
  }
  return periods;
}

std::vector<RigidMotion> free_motions(const Scene& scene, const Vector& q) {
  std::optional<Eigen::Matrix3d> held = resistance(scene, q);
  if (!held) return {};
  const Domain& domain = scene.domain;
  for (int k = 0; k < domain.lattice.count(); ++k) {
    const Vec2 along = domain.lattice.edge(k).normalized();
    held->topLeftCorner<2, 2>() += along * along.transpose();
    (*held)(2, 2) += 1;  // a turn does not repeat
  }
  const Vec2 center = centroid(domain.loops.front().points());
  const double radius = domain.diameter() / 2;
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> modes(*held);
  std::vector<RigidMotion> motions;
  for (int k = 0; k < 3 && modes.eigenvalues()[k] < square(least_hold); ++k)
    motions.push_back({center, modes.eigenvectors().col(k).head<2>(), modes.eigenvectors()(2, k) / radius});
  return motions;
}

}  // namespace rodfsi
