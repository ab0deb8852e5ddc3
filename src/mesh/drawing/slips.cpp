#include "mesh/drawing/slips.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/wording.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr std::size_t most_of_a_kind = 5;
constexpr int most_curves_searched = 2'000;

/// Mesh edges that each turn by more than the first stand for a curve so poorly that a drag is over 1% off. Beyond the
/// second they are taken for corners.
constexpr double coarse_turn = 25 * degree;
constexpr double corner_turn = 75 * degree;

bool touches_fluid(const Domain& domain, const Vec2& point) {
  return std::all_of(domain.loops.begin(), domain.loops.end(), [&](const Loop& loop) {
    return loop.on_fluid_side(point) || loop.nearest(point).distance < 1e-5 * loop.length();
  });
}

/// A curve in the fluid may stand for a plate, or may only guide the mesh.
void warn_of_inner_curves(const Drawing& drawing, const Rim& rim, const Domain& domain, double scale,
                          std::vector<std::string>& warnings) {
  const std::set<const Drawing::Curve*> on_rim(rim.curves.begin(), rim.curves.end());
  std::set<std::vector<std::string>> told;
  for (const Drawing::Curve& curve : drawing.curves) {
    if (on_rim.contains(&curve) || (curve.groups.empty() && !curve.is_embedded) || told.contains(curve.groups) ||
        told.size() == most_of_a_kind || !touches_fluid(domain, scale * middle_of(curve)))
      continue;
    told.insert(curve.groups);
    warnings.push_back(fmt::format(
        "{}, which is {}, lies in the fluid but is no part of its boundary, so the flow passes through it; if it is a "
        "wall, draw it as a hole with some thickness, or leave the solid out of 'domain.surfaces'",
        curve_title(drawing, curve),
        curve.groups.empty() ? "embedded" : "in the physical curve " + quote(curve.groups.front())));
  }
}

/// Those that close a loop among themselves.
std::vector<int> without_loose_ends(const Drawing& drawing, std::vector<int> curves) {
  std::map<int, int> ends;
  for (const int k : curves) {
    ++ends[drawing.curves[k].from];
    ++ends[drawing.curves[k].to];
  }
  const auto drop_if_loose = [&](int k) {
    const Drawing::Curve& curve = drawing.curves[k];
    if (ends[curve.from] > 1 && ends[curve.to] > 1) return false;
    --ends[curve.from];
    --ends[curve.to];
    return true;
  };
  while (std::erase_if(curves, drop_if_loose) > 0) std::reverse(curves.begin(), curves.end());
  return curves;
}

bool is_well_inside(const ChosenDrawing& chosen, const Drawing::Curve& curve) {
  const Vec2 point = chosen.scale * middle_of(curve);
  // A solid may have its own copy of a hole's curves, with other nodes.
  const double sag =
      chosen.drawing.is_mesh ? chosen.scale * (curve.points.back() - curve.points.front()).norm() / 4 : 0;
  return std::ranges::all_of(chosen.domain.loops, [&](const Loop& loop) {
    return loop.on_fluid_side(point) && loop.nearest(point).distance > 1e-4 * loop.length() + sag;
  });
}

[[noreturn]] void refuse_uncut(const Drawing& drawing, const Drawing::Curve& curve, const char* kind,
                               const std::string& name) {
  throw InputError(fmt::format(
      "the physical {0} {1}, with {2}, is a closed shape inside the fluid that is not cut out, so the flow would pass "
      "through it; if it is a solid, cut it out with 'BooleanDifference' or as a hole of the Plane Surface, or leave "
      "its surface out of 'Physical Surface(\"fluid\")'; if it is fluid, remove that physical {0}",
      kind, quote(name), curve_title(drawing, curve)));
}

/// It may be a solid, or may only mark a part of the fluid. Between two surfaces that the case calls fluid, it does
/// that.
void refuse_named_loops(const ChosenDrawing& chosen) {
  const Drawing& drawing = chosen.drawing;
  const std::set<const Drawing::Curve*> on_rim(chosen.rim.curves.begin(), chosen.rim.curves.end());
  std::multiset<int> fluid_sides;
  for (const Drawing::Surface* surface : chosen.fluid)
    fluid_sides.insert(surface->curves.begin(), surface->curves.end());
  std::vector<int> inner;
  for (int k = 0; k < length_of(drawing.curves); ++k) {
    const Drawing::Curve& curve = drawing.curves[k];
    if (!curve.groups.empty() && !on_rim.contains(&curve) && !(chosen.lists_surfaces && fluid_sides.count(k) > 1))
      inner.push_back(k);
  }
  int searched = 0;
  for (const int k : without_loose_ends(drawing, inner)) {
    const Drawing::Curve& curve = drawing.curves[k];
    if (++searched > most_curves_searched || !is_well_inside(chosen, curve)) continue;
    refuse_uncut(drawing, curve, "curve", curve.groups.front());
  }
  searched = 0;
  for (const Drawing::Surface& surface : drawing.surfaces) {
    const auto is_inside = [&](int k) { return !fluid_sides.contains(k) && is_well_inside(chosen, drawing.curves[k]); };
    if (surface.groups.empty() || surface.curves.empty() || ++searched > most_curves_searched) continue;
    if (is_inside(surface.curves.front()))
      refuse_uncut(drawing, drawing.curves[surface.curves.front()], "surface", surface.groups.front());
  }
}

/// A solid or a loop of curves that lies over the fluid, where a hole was meant.
void warn_of_uncut_shapes(const ChosenDrawing& chosen, std::vector<std::string>& warnings) {
  const Drawing& drawing = chosen.drawing;
  std::set<int> of_fluid;
  for (const Drawing::Surface* surface : chosen.fluid) of_fluid.insert(surface->curves.begin(), surface->curves.end());
  std::vector<int> others;
  for (int k = 0; k < length_of(drawing.curves); ++k) {
    if (!of_fluid.contains(k)) others.push_back(k);
  }
  std::set<int> of_solid;
  for (const Drawing::Surface& surface : drawing.surfaces)
    of_solid.insert(surface.curves.begin(), surface.curves.end());
  for (const int k : without_loose_ends(drawing, others)) of_solid.insert(k);

  int searched = 0;
  for (const int k : others) {
    const Drawing::Curve& curve = drawing.curves[k];
    if (!of_solid.contains(k) || !curve.groups.empty() || curve.is_embedded || ++searched > most_curves_searched)
      continue;
    if (!is_well_inside(chosen, curve)) continue;
    warnings.push_back(curve_title(drawing, curve) +
                       " bounds a shape that is not cut out of the fluid, so the flow passes through it; if it is a "
                       "solid, add its loop to the fluid's Plane Surface, or use 'BooleanDifference'");
    return;
  }
}

/// Where nothing has a name, a surface within the others may be a solid that was cut out but not deleted.
void warn_of_filled_holes(const ChosenDrawing& chosen, std::vector<std::string>& warnings) {
  const std::set<const Drawing::Curve*> on_rim(chosen.rim.curves.begin(), chosen.rim.curves.end());
  for (const Drawing::Surface* surface : chosen.fluid) {
    const auto is_on_rim = [&](int k) { return on_rim.contains(&chosen.drawing.curves[k]); };
    if (!surface->groups.empty() || surface->curves.empty() ||
        std::any_of(surface->curves.begin(), surface->curves.end(), is_on_rim))
      continue;
    warnings.push_back(
        fmt::format("surface {}, with {}, lies within the others and counts as fluid; say which are fluid with "
                    "'Physical Surface(\"fluid\")'",
                    surface->tag, curve_title(chosen.drawing, chosen.drawing.curves[surface->curves.front()])));
    return;
  }
}

void warn_of_coarse_mesh(const ChosenDrawing& chosen, std::vector<std::string>& warnings) {
  for (const std::vector<Rim::Leg>& loop : chosen.rim.loops) {
    const auto turn_after = [&](std::size_t k) {
      const std::vector<Vec2>& a = loop[k % loop.size()].points;
      const std::vector<Vec2>& b = loop[(k + 1) % loop.size()].points;
      const double turn = a.size() == 2 && b.size() == 2 ? angle_between(a[1] - a[0], b[1] - b[0]) : 0;
      return std::abs(turn) > coarse_turn && std::abs(turn) < corner_turn ? turn : 0;
    };
    for (std::size_t k = 0; k < loop.size(); ++k) {
      if (turn_after(k) * turn_after(k + 1) <= 0 || turn_after(k + 1) * turn_after(k + 2) <= 0) continue;
      warnings.push_back(fmt::format(
          "its outline turns by {:.0f} degrees an edge at {}, and no refinement rounds that; if it stands for a curve, "
          "give the .geo file, or mesh it finer or with '-order 2'",
          std::abs(turn_after(k)) / degree, curve_title(chosen.drawing, *chosen.rim.curves[loop[k].curve])));
      return;
    }
  }
}

void warn_of_half_named_holes(const ChosenDrawing& chosen, std::vector<std::string>& warnings) {
  for (std::size_t k = 1; k < chosen.rim.loops.size(); ++k) {
    const Drawing::Curve* named = nullptr;
    const Drawing::Curve* unnamed = nullptr;
    for (const Rim::Leg& leg : chosen.rim.loops[k]) {
      const Drawing::Curve* curve = chosen.rim.curves[leg.curve];
      (curve->groups.empty() ? unnamed : named) = curve;
    }
    if (named == nullptr || unnamed == nullptr) continue;
    warnings.push_back(
        fmt::format("the physical curve {} is only part of a hole, so its force is only that part's; put {} in a "
                    "physical curve too",
                    quote(named->groups.front()), curve_title(chosen.drawing, *unnamed)));
    return;
  }
}

void warn_of_periodic_curves(const ChosenDrawing& chosen, std::vector<std::string>& warnings) {
  for (const Drawing::Curve* curve : chosen.rim.curves) {
    if (!curve->is_periodic) continue;
    warnings.push_back(curve_title(chosen.drawing, *curve) +
                       " is 'Periodic', but the flow is not: each side has the condition that 'domain.boundaries' "
                       "gives it; make both sides 'periodic' there, or remove that line");
    return;
  }
}

}  // namespace

std::string empty_group_message(const std::string& group) {
  return fmt::format(
      "the physical curve {} holds no curve; check its numbers or its bounding box, define it after any boolean "
      "operation, and save a mesh of version 2 without '-save_all'",
      quote(group));
}

void warn_of_slips(const ChosenDrawing& chosen, std::vector<std::string>& warnings) {
  refuse_named_loops(chosen);
  const std::vector<std::string>& empty = chosen.drawing.empty_groups;
  for (std::size_t k = 0; k < std::min(empty.size(), most_of_a_kind); ++k)
    warnings.push_back(empty_group_message(empty[k]));
  warn_of_inner_curves(chosen.drawing, chosen.rim, chosen.domain, chosen.scale, warnings);
  warn_of_uncut_shapes(chosen, warnings);
  warn_of_filled_holes(chosen, warnings);
  if (chosen.drawing.is_mesh) warn_of_coarse_mesh(chosen, warnings);
  warn_of_half_named_holes(chosen, warnings);
  if (!chosen.has_periodic_sides) warn_of_periodic_curves(chosen, warnings);
}

}  // namespace rodfsi
