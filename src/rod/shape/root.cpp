#include "rod/shape/root.h"

#include <fmt/core.h>

#include "core/errors.h"

namespace rodfsi {
namespace {

constexpr double shallowest_angle = 10 * degree;

void require_fixed_clamp(const Rod& rod, int end, const Boundary& wall) {
  const EndSettings& tip = rod.settings().ends[end];
  const auto refuse = [&](const char* advice) {
    throw InputError(fmt::format("the {} of rod '{}' lies on {}; {}", end == rod_start ? "start" : "end", rod.name(),
                                 wall.title(), advice));
  };
  if (wall.is_open()) refuse("an open side holds no rod, so move the rod inside");
  if (tip.support != Support::clamped) refuse("give it 'support: clamped', or move it into the fluid");
  if (tip.is_driven()) refuse("a support with 'motion' must be away from the walls");
  if (tip.shape == EndShape::head) refuse("an end on a wall cannot have a head");
}

/// Where a flank passes through the loop, by bisection within `reach` of the end.
double cut_flank(const Rod& rod, const Vector& q, const Loop& loop, int end, int flank, double reach) {
  const double inward = end == rod_start ? 1 : -1;
  const auto in_fluid = [&](double x) {
    return loop.on_fluid_side(rod.wet_point(flank_point(rod.settings(), flank, x)).position(q));
  };
  double dry = end * rod.length() - inward * reach;
  double wet = end * rod.length() + inward * reach;
  if (in_fluid(dry) || !in_fluid(wet) || reach > rod.length() / 2) {
    throw InputError(fmt::format(
        "the flanks of rod '{}' do not meet its wall cleanly; move it away from corners, or make it thinner",
        rod.name()));
  }
  for (int k = 0; k < 50; ++k) {
    const double middle = (dry + wet) / 2;
    (in_fluid(middle) ? wet : dry) = middle;
  }
  return wet;
}

RodRoot make_root(const Rod& rod, const Vector& q, const Domain& domain, int end, int loop_index, double arc) {
  const Loop& loop = domain.loops[loop_index];
  RodRoot root{
      {loop_index, loop.boundary_of(loop.segment_at(arc)), end * rod.length(), q.segment<2>(rod.end_node(end))}, {end}};
  require_fixed_clamp(rod, end, domain.boundaries[root.boundary]);

  const Vec2 inward = (end == rod_start ? 1 : -1) * q.segment<2>(rod.end_node(end) + 2);
  root.sine = cross(loop.tangent(arc), inward);
  if (root.sine < std::sin(shallowest_angle) - 1e-9) {
    throw InputError(
        fmt::format("rod '{}' must point from {} into the fluid, at 10 degrees or more; change its "
                    "'angle_degrees'",
                    rod.name(), domain.boundaries[root.boundary].title()));
  }

  const double reach = 0.75 * rod.settings().thickness(end * rod.length()) / root.sine;
  std::array<double, 2> feet{};
  for (const int flank : {left_flank, right_flank}) {
    root.cut.x[flank] = cut_flank(rod, q, loop, end, flank, reach);
    feet[flank] = loop.nearest(rod.wet_point(flank_point(rod.settings(), flank, root.cut.x[flank])).position(q)).arc;
  }
  root.leaves = feet[end == rod_start ? left_flank : right_flank];
  root.returns = feet[end == rod_start ? right_flank : left_flank];
  return root;
}

}  // namespace

std::optional<RodRoot> find_root(const Rod& rod, const Vector& q, const Domain& domain) {
  std::optional<RodRoot> root;
  for (const int end : both_ends) {
    // Positions on a curved or sloping wall are typed with a few digits only.
    const double tolerance = 0.05 * rod.settings().thickness(end * rod.length());
    for (int k = 0; k < length_of(domain.loops); ++k) {
      const Loop::Nearest nearest = domain.loops[k].nearest(q.segment<2>(rod.end_node(end)));
      if (nearest.distance > tolerance) continue;
      if (root) {
        throw InputError(fmt::format(
            "both ends of rod '{}' lie on walls, which would divide the fluid; hold one end clear of its wall",
            rod.name()));
      }
      root = make_root(rod, q, domain, end, k, nearest.arc);
    }
  }
  return root;
}

}  // namespace rodfsi
