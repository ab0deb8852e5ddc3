#include "mesh/drawing/dxf/dxf.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/wording.h"
#include "geometry/plane/box_tree.h"
#include "geometry/plane/segment.h"
#include "mesh/drawing/polyline.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

using Curves = std::vector<Drawing::Curve>;

/// Files round their numbers, so ends meet if they are this near: of the drawing's size, and of the shorter curve.
constexpr double gap_of_drawing = 1e-4;
constexpr double gap_of_curve = 1e-2;

constexpr std::size_t most_pairs = 5'000'000;
constexpr const char* or_choose_layers = "or list the layers of the fluid's outline in 'domain.layers'";

std::string title_of(const Drawing::Curve& curve, const Vec2& point) {
  return fmt::format("the outline near [{:.6g}, {:.6g}] on the layer {}", point.x() + 0.0, point.y() + 0.0,
                     quote(curve.groups.empty() ? "0" : curve.groups.front()));
}

struct Mark {
  Vec2 point;
  double reach;
};

/// The distance and the two indices of each pair of marks within reach of each other, the nearest first.
std::vector<std::tuple<double, int, int>> near_pairs(const std::vector<Mark>& marks) {
  // A sweep along a direction that no row of a drawing follows.
  const auto along = [&](int k) { return marks[k].point.dot(direction(1)); };
  std::vector<int> order(marks.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, along);
  std::vector<std::tuple<double, int, int>> pairs;
  for (auto a = order.begin(); a != order.end(); ++a) {
    for (auto b = a + 1; b != order.end() && along(*b) - along(*a) <= marks[*a].reach; ++b) {
      const double distance = (marks[*a].point - marks[*b].point).norm();
      if (distance <= std::min(marks[*a].reach, marks[*b].reach))
        pairs.emplace_back(distance, std::min(*a, *b), std::max(*a, *b));
    }
    if (pairs.size() > most_pairs)
      throw InputError("thousands of its curves lie on top of each other; delete the copies");
  }
  std::ranges::sort(pairs);
  return pairs;
}

double reach_of(const Drawing::Curve& curve, double size) {
  return std::min(gap_of_drawing * size, gap_of_curve * chain_length(curve.points));
}

/// It does not depend on where the curve starts, or which way it runs.
Vec2 center_of(const Drawing::Curve& curve) {
  Vec2 moment = Vec2::Zero();
  for (std::size_t k = 1; k < curve.points.size(); ++k)
    moment += (curve.points[k] - curve.points[k - 1]).norm() * (curve.points[k] + curve.points[k - 1]) / 2;
  return moment / chain_length(curve.points);
}

/// Two walls of a narrow gap are nearly as close as copies, so copies must agree far better than ends.
void merge_copies(Curves& curves, double size) {
  std::vector<Mark> centers;
  for (const Drawing::Curve& curve : curves) centers.push_back({center_of(curve), reach_of(curve, size) / 100});
  for (const auto& [distance, a, b] : near_pairs(centers)) {
    if (curves[a].points.empty() || curves[b].points.empty()) continue;
    const Box first = box_of(curves[a].points);
    const Box second = box_of(curves[b].points);
    const double length = chain_length(curves[a].points);
    const double sag = curves[a].points.size() > 2 ? 1e-4 * length : 0;
    const double apart = std::max({(first.min - second.min).norm(), (first.max - second.max).norm(),
                                   std::abs(length - chain_length(curves[b].points))});
    if (apart > 4 * centers[a].reach + sag) continue;
    for (const std::string& group : curves[b].groups) {
      if (std::ranges::count(curves[a].groups, group) == 0) curves[a].groups.push_back(group);
    }
    curves[b].points.clear();
  }
  std::erase_if(curves, [](const Drawing::Curve& curve) { return curve.points.empty(); });
}

/// Curve k has the ends 2k and 2k + 1. Returns the end that each one meets, and closes the gap between them.
std::vector<int> join_ends(Curves& curves, double size) {
  std::vector<Mark> ends;
  for (const Drawing::Curve& curve : curves)
    ends.insert(ends.end(),
                {{curve.points.front(), reach_of(curve, size)}, {curve.points.back(), reach_of(curve, size)}});
  std::vector<int> partners(ends.size(), -1);
  for (const auto& [distance, a, b] : near_pairs(ends)) {
    if (partners[a] >= 0 || partners[b] >= 0) continue;
    partners[a] = b;
    partners[b] = a;
    // A line's end is given as it was drawn, while an arc's follows from rounded angles.
    if (curves[b / 2].points.size() == 2) ends[a].point = ends[b].point;
    ends[b].point = ends[a].point;
  }
  if (const int loose = static_cast<int>(std::ranges::find(partners, -1) - partners.begin()); loose < length_of(ends)) {
    throw InputError(fmt::format("{} is open or branches there; make each curve end where the next one starts, {}",
                                 title_of(curves[loose / 2], ends[loose].point), or_choose_layers));
  }
  for (std::size_t k = 0; k < curves.size(); ++k)
    pull_to_ends(curves[k].points, ends[2 * k].point, ends[2 * k + 1].point);
  return partners;
}

/// Its curves in turn. Lines of one name run together, so that a mesh need not follow each edge of a fine polygon.
Curves follow_outline(Curves& curves, const std::vector<int>& partners, int first_end) {
  Curves outline;
  bool follows_line = false;
  for (int end = first_end; !curves[end / 2].points.empty(); end = partners[end ^ 1]) {
    Drawing::Curve curve = std::exchange(curves[end / 2], {});
    if (end % 2 == 1) std::ranges::reverse(curve.points);
    const bool is_line = curve.points.size() == 2;
    if (is_line && follows_line && curve.groups == outline.back().groups) {
      outline.back().points.push_back(curve.points.back());
      outline.back().lowest_z = std::min(outline.back().lowest_z, curve.lowest_z);
      outline.back().highest_z = std::max(outline.back().highest_z, curve.highest_z);
    } else {
      outline.push_back(std::move(curve));
    }
    follows_line = is_line;
  }
  return outline;
}

/// The largest outline holds all others, and none of those holds another.
void require_one_region(const std::vector<Curves>& outlines) {
  std::vector<std::vector<Vec2>> polygons;
  for (const Curves& outline : outlines) {
    std::vector<Vec2>& polygon = polygons.emplace_back();
    for (const Drawing::Curve& curve : outline)
      polygon.insert(polygon.end(), curve.points.begin(), curve.points.end() - 1);
  }
  const auto outer =
      std::ranges::max_element(polygons, {}, [](const auto& points) { return std::abs(signed_area(points)); });
  for (const std::vector<Vec2>& polygon : polygons) {
    const Box box = box_of(polygon);
    const bool is_outer = &polygon == &*outer;
    for (std::size_t k = 0; k < polygons.size(); ++k) {
      const Vec2& point = polygons[k].front();
      if (&polygons[k] == &polygon || &polygons[k] == &*outer) continue;
      if ((box.distance(point) == 0 && encloses(polygon, point)) == is_outer) continue;
      throw InputError(
          fmt::format("{} lies {}, so the drawing is not one region with holes; unite outlines that overlap, delete "
                      "frames and other parts, {}",
                      title_of(outlines[k].front(), point), is_outer ? "outside the largest one" : "within a hole",
                      or_choose_layers));
    }
  }
}

}  // namespace

Drawing join_outlines(Curves curves) {
  Box all;
  for (const Drawing::Curve& curve : curves) all = all.joined(box_of(curve.points));
  const double size = all.extent().norm();
  std::erase_if(curves, [&](const Drawing::Curve& curve) { return chain_length(curve.points) <= 1e-10 * size; });
  if (curves.empty()) throw InputError("it has no outline; draw the fluid's boundary with lines, arcs or polylines");
  merge_copies(curves, size);
  const std::vector<int> partners = join_ends(curves, size);
  std::vector<Curves> outlines;
  for (int k = 0; k < length_of(curves); ++k) {
    if (!curves[k].points.empty()) outlines.push_back(follow_outline(curves, partners, 2 * k));
  }
  require_one_region(outlines);

  Drawing drawing{.surfaces = {{.tag = 1}}};
  for (Curves& outline : outlines) {
    const int first = length_of(drawing.curves);
    for (Drawing::Curve& curve : outline) {
      curve.from = length_of(drawing.curves);
      curve.to = curve.tag = curve.from + 1;
      drawing.surfaces.front().curves.push_back(curve.from);
      drawing.curves.push_back(std::move(curve));
    }
    drawing.curves.back().to = first;
  }
  return drawing;
}

}  // namespace rodfsi
