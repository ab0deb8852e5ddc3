#include "body/rod/shape/root.h"

#include <fmt/format.h>

#include "core/errors.h"

namespace rodfsi {
namespace {

constexpr double shallowest_angle = 10 * degree;

/// What a rod grows from: a loop in coordinates of its own.
struct Ground {
  const Loop& loop;
  std::string title;
  Vec2 origin = Vec2::Zero();
  Vec2 axis = Vec2::UnitX();

  [[nodiscard]] Vec2 own(const Vec2& point) const { return seen_along(axis, point - origin); }
};

/// Positions on a curved or sloping wall are typed with a few digits only.
double tolerance(const Rod& rod, int end) {
  return 0.05 * rod.settings().thickness(end * rod.length());
}

std::string title_of(const Rod& rod, int end) {
  return fmt::format("the {} of rod '{}'", end == rod_start ? "start" : "end", rod.name());
}

void require_support(const Rod& rod, int end, const Boundary& wall) {
  const EndSettings& tip = rod.settings().ends[end];
  const auto refuse = [&](const char* advice) {
    throw InputError(fmt::format("{} lies on {}; {}", title_of(rod, end), wall.title(), advice));
  };
  if (wall.is_open()) refuse("an open side holds no rod, so move the rod inside");
  if (tip.support == Support::free)
    refuse("give it 'support: clamped' or 'support: pinned', or move it into the fluid");
  if (tip.driven_position) refuse("a support with a 'motion' of its position must be away from the walls");
  if (tip.shape == EndShape::head) refuse("an end on a wall cannot have a head");
}

void require_on_rim(const Rod& rod, int end, const Vec2& foot, const Ground& ground) {
  const Loop::Nearest nearest = ground.loop.nearest(ground.own(foot));
  if (nearest.distance <= tolerance(rod, end)) return;
  const Vec2 place = ground.origin + turned_to(ground.axis, ground.loop.at(nearest.arc));
  const bool closes_loop = end == rod_end && rod.settings().ends[rod_start].support != Support::free;
  throw InputError(fmt::format(
      "{} is attached to {}, but lies {:.4g} off its outline, whose nearest point is [{:.6g}, {:.6g}]{}; {}",
      title_of(rod, end), ground.title, nearest.distance, place.x(), place.y(),
      closes_loop ? ", so the loop of its attachments cannot close" : "",
      end == rod_start ? "change the rod's 'position'"
                       : "change the rod's 'length', 'angle_degrees' or 'initial_curvature'"));
}

/// Where a flank passes through the loop, by bisection within `reach` of the end.
double cut_flank(const Rod& rod, const Vector& q, const Ground& ground, int end, int flank, double reach) {
  const double inward = end == rod_start ? 1 : -1;
  const auto in_fluid = [&](double x) {
    return ground.loop.on_fluid_side(ground.own(rod.wet_point(flank_point(rod.settings(), flank, x)).position(q)));
  };
  double dry = end * rod.length() - inward * reach;
  double wet = end * rod.length() + inward * reach;
  if (in_fluid(dry) || !in_fluid(wet) || reach > rod.length() / 2) {
    throw InputError(
        fmt::format("the flanks of rod '{}' do not meet {} cleanly; move it away from corners, or make it thinner",
                    rod.name(), ground.title));
  }
  for (int k = 0; k < 50; ++k) {
    const double middle = (dry + wet) / 2;
    (in_fluid(middle) ? wet : dry) = middle;
  }
  return wet;
}

RodRoot make_root(const Rod& rod, const Vector& q, const Ground& ground, int end) {
  const Loop& loop = ground.loop;
  RodRoot root{
      {.s = end * rod.length(), .foot = q.segment<2>(rod.end_node(end)), .neck = neck_length(rod.settings(), end)}};
  const Vec2 inward = (end == rod_start ? 1 : -1) * q.segment<2>(rod.end_node(end) + 2);
  root.sine = cross(loop.tangent(loop.nearest(ground.own(root.foot)).arc), seen_along(ground.axis, inward));
  if (root.sine < std::sin(shallowest_angle) - 1e-9) {
    throw InputError(
        fmt::format("rod '{}' must point from {} into the fluid, at 10 degrees or more; change its 'angle_degrees'",
                    rod.name(), ground.title));
  }

  const double reach = 0.75 * rod.settings().thickness(root.s) / root.sine * (root.neck > 0 ? 0.5 : 1);
  std::array<double, 2> feet{};
  for (const int flank : {left_flank, right_flank}) {
    root.cut[flank] = cut_flank(rod, q, ground, end, flank, reach);
    feet[flank] =
        loop.nearest(ground.own(rod.wet_point(flank_point(rod.settings(), flank, root.cut[flank])).position(q))).arc;
  }
  root.leaves = feet[end == rod_start ? left_flank : right_flank];
  root.returns = feet[end == rod_start ? right_flank : left_flank];
  return root;
}

}  // namespace

int wall_under(const Rod& rod, const Vector& q, const Domain& domain, int end) {
  for (int k = 0; k < length_of(domain.loops) && !rod.settings().ring; ++k) {
    if (domain.footing(k, q.segment<2>(rod.end_node(end))).distance <= tolerance(rod, end)) return k;
  }
  return -1;
}

std::optional<RodRoot> find_root(const Rod& rod, const Vector& q, const Domain& domain, int end) {
  const Vec2 foot = q.segment<2>(rod.end_node(end));
  if (const std::optional<Host>& host = rod.settings().ends[end].host) {
    const Ground ground{*host->rim, host->title, host->origin, host->axis};
    require_on_rim(rod, end, foot, ground);
    RodRoot root = make_root(rod, q, ground, end);
    root.host = host->body;
    return root;
  }
  const int index = wall_under(rod, q, domain, end);
  if (index < 0) return std::nullopt;
  const Loop& loop = domain.ground(index);
  const Domain::Footing footing = domain.footing(index, foot);
  const int boundary = loop.boundary_of(loop.segment_at(footing.arc));
  require_support(rod, end, domain.boundaries[boundary]);
  RodRoot root = make_root(rod, q, {loop, domain.boundaries[boundary].title(), footing.shift}, end);
  root.shift = footing.shift;
  root.loop = index;
  root.boundary = boundary;
  return root;
}

}  // namespace rodfsi
