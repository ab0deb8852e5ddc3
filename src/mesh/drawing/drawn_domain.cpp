#include "mesh/drawing/drawn_domain.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/limits.h"
#include "core/wording.h"
#include "mesh/drawing/polyline.h"
#include "mesh/drawing/slips.h"

namespace rodfsi {
namespace {

/// The edges of a mesh run together as long as they have one name, so that a new mesh need not be as fine.
std::vector<Side> sides_of(const std::vector<Rim::Leg>& loop, const std::vector<int>& boundary_of_curve, bool is_mesh) {
  std::vector<Side> chains;
  for (const Rim::Leg& leg : loop) {
    const int boundary = boundary_of_curve[leg.curve];
    if (!is_mesh || chains.empty() || chains.back().boundary != boundary) chains.push_back({boundary, {}});
    chains.back().points.insert(chains.back().points.end(), leg.points.begin(), leg.points.end());
  }
  std::vector<Side> sides;
  for (const Side& chain : chains) {
    for (std::vector<Vec2>& stretch : split_at_corners(chain.points))
      sides.push_back({chain.boundary, std::move(stretch)});
  }
  return sides;
}

/// A name that only holes have is an obstacle. Its torque refers to their common centroid.
void mark_obstacles(Domain& domain) {
  std::vector<double> areas(domain.boundaries.size(), 0.0);
  std::vector<Vec2> moments(domain.boundaries.size(), Vec2::Zero());
  std::set<int> outer;
  for (const Loop& loop : domain.loops) {
    std::set<int> boundaries;
    for (int k = 0; k < length_of(loop.points()); ++k) boundaries.insert(loop.boundary_of(k));
    if (outer.empty()) outer = boundaries;
    const double area = signed_area(loop.points());
    for (const int boundary : boundaries) {
      areas[boundary] += area;
      moments[boundary] += area * centroid(loop.points());
    }
  }
  for (int k = 0; k < length_of(areas); ++k) {
    if (!outer.contains(k)) domain.boundaries[k].obstacle_center = moments[k] / areas[k];
  }
}

void require_mentions_apply(const Drawing& drawing, const Rim& rim, const std::vector<std::string>& names,
                            const Mentions& mentions) {
  for (const auto& [group, mention] : mentions) {
    if (mention == Mention::none || std::find(names.begin(), names.end(), group) != names.end()) continue;
    const auto is_member = [&name = group](const Drawing::Curve& curve) {
      return std::find(curve.groups.begin(), curve.groups.end(), name) != curve.groups.end();
    };
    if (std::none_of(drawing.curves.begin(), drawing.curves.end(), is_member))
      throw InputError(empty_group_message(group));
    if (std::none_of(rim.curves.begin(), rim.curves.end(),
                     [&](const Drawing::Curve* curve) { return is_member(*curve); })) {
      throw InputError(fmt::format(
          "the physical curve {}, with {}, is no part of the fluid's boundary, so it can have no condition; draw a "
          "wall "
          "as a hole with some thickness, check 'domain.surfaces', or take it out of 'domain.boundaries'",
          quote(group), curve_title(drawing, *std::find_if(drawing.curves.begin(), drawing.curves.end(), is_member))));
    }
    if (mention == Mention::wall) continue;
    throw InputError(fmt::format(
        "every curve of {} has its condition from a smaller physical curve; take it out of 'domain.boundaries'",
        quote(group)));
  }
}

}  // namespace

Domain drawn_domain(const Drawing& drawing, const DrawingChoices& choices, std::vector<std::string>& warnings) {
  warnings.insert(warnings.end(), drawing.warnings.begin(), drawing.warnings.end());
  const std::vector<const Drawing::Surface*> fluid = fluid_surfaces(drawing, choices.surfaces, warnings);
  const Rim rim = find_rim(drawing, fluid);
  const std::vector<std::string> names = boundary_names(rim.curves, choices.mentions, warnings);
  require_mentions_apply(drawing, rim, names, choices.mentions);

  Domain domain;
  std::vector<int> boundary_of_curve;
  for (const std::string& name : names) {
    boundary_of_curve.push_back(domain.boundary_named(name));
    if (domain.boundaries.size() <= limits::boundary_names) continue;
    throw InputError(
        fmt::format("it has more than the limit of {} physical curves; merge some", limits::boundary_names));
  }
  for (const std::vector<Rim::Leg>& loop : rim.loops) {
    std::vector<Side> sides = sides_of(loop, boundary_of_curve, drawing.is_mesh);
    for (Side& side : sides) {
      for (Vec2& point : side.points) point *= choices.scale;
    }
    domain.loops.emplace_back(std::move(sides), domain.loops.empty() ? Loop::Fluid::inside : Loop::Fluid::outside);
  }
  if (!std::isnormal(domain.width()))
    throw InputError("its size is beyond what numbers can hold; check 'domain.scale'");
  mark_obstacles(domain);

  warn_of_slips({drawing, fluid, rim, domain, choices.scale, choices.has_periodic_sides, !choices.surfaces.empty()},
                warnings);
  return domain;
}

}  // namespace rodfsi
