#include "mesh/sizing/boundary_nodes.h"

#include <algorithm>

namespace rodfsi {
namespace {

constexpr int profile_points = 256;
constexpr int profile_times = 24;

/// One side of a loop, with its velocity sampled along it and over the run.
struct SampledSide {
  const Loop* loop;
  double from;
  double length;
  const Boundary* boundary;
  std::vector<std::vector<Vec2>> profiles;

  [[nodiscard]] Vec2 point(double u) const { return loop->at(from + u * length); }
};

SampledSide sample_side(const Domain& domain, const Loop& loop, int side, Instant end_time) {
  const double from = loop.side_starts()[side];
  const double length = loop.side_starts()[side + 1] - from;
  SampledSide sampled{
      &loop, from, length, &domain.boundaries[loop.boundary_of(loop.segment_at(from + length / 2))], {}};
  if (sampled.boundary->kind != BoundaryKind::velocity) return sampled;
  const VectorFunction& velocity = sampled.boundary->velocity;
  for (int n = 0; n < (velocity.uses_time() ? profile_times : 1); ++n) {
    std::vector<Vec2>& profile = sampled.profiles.emplace_back();
    for (int k = 0; k < profile_points; ++k) {
      profile.push_back(velocity.peek(
          Arguments::at(sampled.point((k + 0.5) / profile_points), end_time.at(scattered(n) * end_time))));
    }
  }
  return sampled;
}

double top_speed(const SampledSide& side) {
  double speed = 0;
  for (const std::vector<Vec2>& profile : side.profiles) {
    for (const Vec2& velocity : profile) speed = std::max(speed, velocity.norm());
  }
  return speed;
}

/// Sizes at which a parabola through three nodes misses the profile by about 0.2% of the top speed.
void add_profile_sources(const SampledSide& side, std::vector<SizeSource>& sources) {
  const double speed = top_speed(side);
  const double spacing = side.length / profile_points;
  for (int k = 1; k + 2 < profile_points && speed > 0; ++k) {
    double third = 0;
    for (const std::vector<Vec2>& u : side.profiles) {
      third = std::max(third, (u[k + 2] - 3 * u[k + 1] + 3 * u[k] - u[k - 1]).norm());
    }
    const Vec2 point = side.point((k + 1.0) / profile_points);
    const double size = spacing * std::cbrt(0.25 * speed / third);
    if (size < side.length / 3) sources.push_back({{point, point}, size});
  }
}

/// Whether the velocity jumps where one side ends and the next starts.
bool data_jump(const SampledSide& before, const SampledSide& after, Instant end_time) {
  if (!before.boundary->is_no_slip() || !after.boundary->is_no_slip()) return false;
  const double speed = std::max(top_speed(before), top_speed(after));
  for (int n = 0; n < profile_times && speed > 0; ++n) {
    const Arguments at = Arguments::at(after.point(0), end_time.at(scattered(n) * end_time));
    if ((before.boundary->velocity.peek(at) - after.boundary->velocity.peek(at)).norm() > 0.01 * speed) return true;
  }
  return false;
}

/// Calls visit(before, after) for the two sides at each corner of the domain.
template <class Visit>
void visit_corners(const Domain& domain, Instant end_time, const Visit& visit) {
  for (int index = 0; index < length_of(domain.loops); ++index) {
    const Loop& loop = domain.ground(index);
    const int count = length_of(loop.side_starts()) - 1;
    SampledSide before = sample_side(domain, loop, count - 1, end_time);
    for (int k = 0; k < count; ++k) {
      SampledSide after = sample_side(domain, loop, k, end_time);
      visit(before, after);
      before = std::move(after);
    }
  }
}

}  // namespace

bool has_velocity_jump(const Domain& domain, Instant end_time) {
  bool jumps = false;
  visit_corners(domain, end_time, [&](const SampledSide& before, const SampledSide& after) {
    jumps = jumps || data_jump(before, after, end_time);
  });
  return jumps;
}

std::vector<SizeSource> fixed_size_sources(const Domain& domain, const MeshSettings& settings, const MeshNeeds& needs) {
  std::vector<SizeSource> sources;
  // Linear elements keep the plain mesh of the paper; their error is everywhere, not in the corners.
  if (!needs.curved) return sources;
  const bool pressure_driven = pressure_difference(domain, needs.gravity, needs.end_time) > 0;
  visit_corners(domain, needs.end_time, [&](const SampledSide& before, const SampledSide& side) {
    add_profile_sources(side, sources);

    const double shorter = std::min({before.length, side.length, domain.width()});
    const double turn =
        angle_between(side.loop->tangent(side.from - 1e-6 * shorter), side.loop->tangent(side.from + 1e-6 * shorter));
    const bool changes_kind = before.boundary->is_no_slip() != side.boundary->is_no_slip();
    const bool is_singular =
        pressure_driven && std::max(before.boundary->kind, side.boundary->kind) != BoundaryKind::parallel;
    double size = infinity;
    if (turn < -20 * degree) size = shorter * (turn < -50 * degree ? 0.015 : 0.1);
    if (changes_kind && (turn < 45 * degree || is_singular)) size = std::min(size, 0.02 * shorter);
    if (data_jump(before, side, needs.end_time)) size = std::min(size, 0.005 * shorter);
    if (size < settings.far && !before.boundary->is_periodic() && !side.boundary->is_periodic())
      sources.push_back({{side.point(0), side.point(0)}, size});
  });
  return sources;
}

}  // namespace rodfsi
