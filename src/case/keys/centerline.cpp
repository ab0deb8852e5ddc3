#include <fmt/format.h>
#include "case/keys/sections.h"
#include "core/rotation.h"

namespace rodfsi {
namespace {

/// The curve is taken as so many chords of about one length.
constexpr int centerline_chords = 4096;
constexpr double sharpest_turn = 0.1;

Eigen::Matrix3Xd even_points(const VectorFunction& curve) {
  constexpr int fine = 2 * centerline_chords;
  const auto at = [&](double u) { return curve.in_space({.s = u}); };
  std::vector<double> arcs{0};
  Vec3 last = at(0);
  for (int k = 1; k <= fine; ++k) {
    const Vec3 next = at(1.0 * k / fine);
    arcs.push_back(arcs.back() + (std::exchange(last, next) - next).norm());
  }
  Eigen::Matrix3Xd points(3, centerline_chords + 1);
  for (int k = 0, before = 0; k <= centerline_chords; ++k) {
    const double s = arcs.back() * k / centerline_chords;
    while (before + 1 < fine && arcs[before + 1] <= s) ++before;
    const double span = arcs[before + 1] - arcs[before];
    points.col(k) = at(std::min((before + (span > 0 ? (s - arcs[before]) / span : 0)) / fine, 1.0));
  }
  return points;
}

/// Straight between values at equal steps.
Function tabulated(const Vector& values, double length) {
  if (values.lpNorm<Eigen::Infinity>() * length < 1e-7) return 0;
  return {[table = std::make_shared<const Vector>(values), length](const Arguments& at) {
            const double place = std::clamp(at.s / length, 0.0, 1.0) * centerline_chords;
            const int before = std::min(static_cast<int>(place), centerline_chords - 1);
            return std::lerp((*table)[before], (*table)[before + 1], place - before);
          },
          false};
}

/// Its frame has no twist. Returns what is wrong with it, if anything.
std::string follow(const VectorFunction& curve, const std::optional<Vec3>& normal, RodSettings& rod) {
  const Eigen::Matrix3Xd points = even_points(curve);
  const Eigen::Matrix3Xd chords = points.rightCols(centerline_chords) - points.leftCols(centerline_chords);
  const Vector lengths = chords.colwise().norm();
  if (!(lengths.sum() > 1e-7 * points.col(0).norm()) || lengths.sum() == 0)
    return "it has no length, or that is lost in rounding; let it change with u";
  const Vec3 tangent = (chords.leftCols<3>().colwise().normalized() * Vec3(1.875, -1.25, 0.375)).normalized();
  const Vec3 across = normal.value_or(usual_normal(tangent));
  if (tangent.cross(across.stableNormalized()).norm() < 1e-6)
    return "the rod's 'normal' is zero or along its start; give one across that";

  Mat3 axes = transported(rod.axes = axes_along(tangent, across), chords.col(0).normalized());
  Eigen::Matrix3Xd strains(3, centerline_chords + 1);
  for (int k = 1; k < centerline_chords; ++k) {
    if (!(chords.col(k).dot(axes.col(0)) > std::cos(sharpest_turn) * lengths[k]) || lengths[k] > 1.5 * lengths.mean())
      return fmt::format("it has a corner or a gap near {:.3g} of its length; make it smooth",
                         1.0 * k / centerline_chords);
    const Mat3 next = transported(axes, chords.col(k).normalized());
    strains.col(k) = 2 * rotation_vector(std::exchange(axes, next).transpose() * next) / (lengths[k - 1] + lengths[k]);
  }
  strains.col(0) = 2 * strains.col(1) - strains.col(2);
  strains.col(centerline_chords) = 2 * strains.col(centerline_chords - 1) - strains.col(centerline_chords - 2);
  rod.length = lengths.sum();
  rod.position = points.col(0).head<2>();
  rod.z = points(2, 0);
  rod.angle_degrees = std::atan2(tangent.y(), tangent.x()) / degree;
  rod.reference_curvature = tabulated(-strains.row(2), rod.length);
  rod.lateral.reference = tabulated(strains.row(1), rod.length);
  return {};
}

}  // namespace

void declare_centerline(Keys& keys, RodSettings& rod) {
  keys.scope().samples = {{.s = 0}, {.s = 0.5}, {.s = 1}};
  VectorFunction curve;
  const bool is_given = keys.optional("centerline", curve, vector_of("u"), "",
                                      "In space, its [stress-free shape and place](space.md#rods), for u from 0 to 1.");
  only_in_space(keys, {"centerline"});
  if (!is_given || !is_in_space(keys)) return;
  for (const char* name : {"position", "length", "direction", "angle_degrees"})
    keys.refuse(name, "'centerline' gives it; remove it");
  try {
    std::optional<Vec3> normal;
    if (const Node* node = keys.node().find("normal")) normal = vector_of_numbers.parse(*node, keys.scope());
    if (const std::string problem = follow(curve, normal, rod); !problem.empty()) keys.problem("centerline", problem);
  } catch (const Failure& failure) {
    keys.problem("centerline", failure.with_remedy());
  } catch (const BadValue&) {
    return;  // the normal has its own message
  }
}

}  // namespace rodfsi
