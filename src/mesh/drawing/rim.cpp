#include "mesh/drawing/rim.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/limits.h"
#include "geometry/plane/box_tree.h"
#include "geometry/plane/segment.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

using SurfaceList = std::vector<const Drawing::Surface*>;

constexpr const char* how_to_join =
    "let neighbours share their curves, as 'Coherence;' or 'BooleanFragments' does, or list the fluid's physical "
    "surfaces in 'domain.surfaces'";

std::string near(const Vec2& point) {
  return fmt::format("near [{:.4g}, {:.4g}]", point.x() + 0.0, point.y() + 0.0);
}

Segment middle_chord(const Drawing::Curve& curve) {
  const std::size_t k = curve.points.size() / 2;
  return {curve.points[k - 1], curve.points[k]};
}

std::vector<Vec2> corners_of(const std::vector<Rim::Leg>& loop) {
  std::vector<Vec2> corners;
  for (const Rim::Leg& leg : loop) corners.insert(corners.end(), leg.points.begin(), leg.points.end() - 1);
  return corners;
}

class RimFinder {
 public:
  RimFinder(const Drawing& drawing, const SurfaceList& surfaces)
      : drawing_(drawing), surfaces_(surfaces), owners_(drawing.curves.size()), boxes_(drawing.curves.size()) {
    for (const Drawing::Surface* surface : surfaces) {
      for (const int curve : surface->curves) owners_[curve].push_back(surface);
    }
    for (int k = 0; k < length_of(drawing.curves); ++k) {
      for (const Vec2& point : drawing.curves[k].points) boxes_[k].include(point);
      if (owners_[k].size() == 1) rim_.curves.push_back(&drawing.curves[k]);
    }
  }

  Rim find() {
    require_flat();
    require_no_shared_side();
    if (rim_.curves.empty()) throw InputError("the surface has no boundary; add a Plane Surface for the fluid");
    chain_loops();
    require_no_crossing();
    for (const std::vector<Rim::Leg>& loop : rim_.loops) require_one_layer(index_of(loop.front()));
    const auto area = [](const std::vector<Rim::Leg>& loop) { return std::abs(signed_area(corners_of(loop))); };
    std::iter_swap(rim_.loops.begin(),
                   std::max_element(rim_.loops.begin(), rim_.loops.end(),
                                    [&](const auto& a, const auto& b) { return area(a) < area(b); }));
    require_connected();
    return std::move(rim_);
  }

 private:
  [[nodiscard]] int index_of(const Rim::Leg& leg) const {
    return static_cast<int>(rim_.curves[leg.curve] - drawing_.curves.data());
  }
  [[nodiscard]] const Drawing::Surface* owner_of(const Rim::Leg& leg) const { return owners_[index_of(leg)].front(); }

  void require_flat() const {
    Box all;
    for (int k = 0; k < length_of(owners_); ++k) {
      if (!owners_[k].empty()) all = all.joined(boxes_[k]);
    }
    const Drawing::Curve* first = nullptr;
    for (int k = 0; k < length_of(owners_); ++k) {
      const Drawing::Curve& curve = drawing_.curves[k];
      if (owners_[k].empty()) continue;
      if (first == nullptr) first = &curve;
      if (std::max(curve.highest_z - first->lowest_z, first->lowest_z - curve.lowest_z) <= 1e-6 * all.extent().norm())
        continue;
      throw InputError(curve_title(drawing_, curve) +
                       " leaves the x-y plane, so the geometry is 3D; give every point z = 0");
    }
  }

  /// Whether a ray from the point crosses the surface's curves an odd number of times.
  [[nodiscard]] bool covers(const Drawing::Surface& surface, const Vec2& point) const {
    bool inside = false;
    for (const int curve : surface.curves) {
      if (boxes_[curve].min.y() > point.y() || boxes_[curve].max.y() < point.y()) continue;
      const std::vector<Vec2>& points = drawing_.curves[curve].points;
      for (std::size_t k = 1; k < points.size(); ++k) inside = inside != crosses_ray({points[k - 1], points[k]}, point);
    }
    return inside;
  }

  /// At most one surface lies on each side of the curve.
  void require_one_layer(int curve) const {
    const Segment chord = middle_chord(drawing_.curves[curve]);
    for (const double side : {-1e-5, 1e-5}) {
      const Vec2 point = chord.at(0.5) + side * perp(chord.to - chord.from);
      SurfaceList layers;
      std::copy_if(surfaces_.begin(), surfaces_.end(), std::back_inserter(layers),
                   [&](const Drawing::Surface* surface) { return covers(*surface, point); });
      if (layers.size() < 2) continue;
      throw InputError(
          fmt::format("surfaces {} and {} overlap {}; cut one out of the other, or list the fluid's physical surfaces "
                      "in 'domain.surfaces'",
                      layers[0]->tag, layers[1]->tag, near(point)));
    }
  }

  void require_no_shared_side() const {
    std::set<SurfaceList> neighbours;
    for (int k = 0; k < length_of(owners_); ++k) {
      if (owners_[k].size() > 1 && neighbours.insert(owners_[k]).second) require_one_layer(k);
    }
  }

  void chain_loops() {
    std::multimap<int, int> at_vertex;
    for (int k = 0; k < length_of(rim_.curves); ++k)
      at_vertex.insert({{rim_.curves[k]->from, k}, {rim_.curves[k]->to, k}});
    std::vector<bool> is_used(rim_.curves.size(), false);
    for (int first = 0; first < length_of(rim_.curves); ++first) {
      if (is_used[first]) continue;
      std::vector<Rim::Leg>& loop = rim_.loops.emplace_back();
      for (int k = first, vertex = rim_.curves[k]->from;;) {
        const Drawing::Curve& curve = *rim_.curves[k];
        is_used[k] = true;
        std::vector<Vec2> points = curve.points;
        if (curve.from != vertex) std::reverse(points.begin(), points.end());
        vertex = curve.from == vertex ? curve.to : curve.from;
        points.erase(std::unique(points.begin(), points.end()), points.end());
        if (points.size() > 1) loop.push_back({k, std::move(points)});
        if (vertex == rim_.curves[first]->from) break;
        const auto [begin, end] = at_vertex.equal_range(vertex);
        const auto next = std::find_if(begin, end, [&](const auto& entry) { return !is_used[entry.second]; });
        if (next == end)
          throw InputError("the surface's boundary is not closed after " + curve_title(drawing_, curve) +
                           "; join its curves end to end");
        k = next->second;
      }
      if (corners_of(loop).size() < 3)
        throw InputError("the loop of " + curve_title(drawing_, *rim_.curves[first]) +
                         " encloses no area; give it three or more corners");
    }
  }

  void require_no_crossing() const {
    std::vector<Vec2> points;
    std::vector<int> next;
    std::vector<const Rim::Leg*> legs;
    for (const std::vector<Rim::Leg>& loop : rim_.loops) {
      const int first = length_of(points);
      for (const Rim::Leg& leg : loop) {
        points.insert(points.end(), leg.points.begin(), leg.points.end() - 1);
        legs.resize(points.size(), &leg);
      }
      while (next.size() < points.size()) next.push_back(length_of(next) + 1);
      next.back() = first;
    }
    if (points.size() > limits::outline_points)
      throw InputError(
          fmt::format("its outline has more than the limit of {} points; use fewer curves", limits::outline_points));
    const auto crossing = find_crossing(points, next);
    if (!crossing) return;
    const auto [a, b] = *crossing;
    const Segment other{points[b], points[next[b]]};
    const std::string place = near(Segment{points[a], points[next[a]]}.nearest(other.nearest(points[a])));
    if (owner_of(*legs[a]) != owner_of(*legs[b])) {
      throw InputError(fmt::format("surfaces {} and {} touch or overlap {}, but are not joined; {}",
                                   owner_of(*legs[a])->tag, owner_of(*legs[b])->tag, place, how_to_join));
    }
    throw InputError(
        fmt::format("the outline crosses itself or touches itself {}, on curves {} and {}; check the order of its "
                    "points, and give every wall and gap a width",
                    place, rim_.curves[legs[a]->curve]->tag, rim_.curves[legs[b]->curve]->tag));
  }

  /// Every other loop is a hole: within the outer one, and within no other.
  void require_connected() const {
    for (int k = 0; k < length_of(rim_.loops); ++k) {
      const std::vector<Vec2> corners = corners_of(rim_.loops[k]);
      Box box;
      for (const Vec2& corner : corners) box.include(corner);
      for (int other = 1; other < length_of(rim_.loops); ++other) {
        const Rim::Leg& leg = rim_.loops[other].front();
        const Vec2& point = leg.points.front();
        if (other == k || (box.distance(point) == 0 && encloses(corners, point)) == (k == 0)) continue;
        throw InputError(
            fmt::format("the fluid is in parts that are not joined: that of surface {} {} lies apart from the rest; "
                        "unless a solid cuts it in two, {}",
                        owner_of(leg)->tag, near(point), how_to_join));
      }
    }
  }

  const Drawing& drawing_;
  const SurfaceList& surfaces_;
  std::vector<SurfaceList> owners_;  ///< of each curve
  std::vector<Box> boxes_;
  Rim rim_;
};

}  // namespace

Vec2 middle_of(const Drawing::Curve& curve) {
  return middle_chord(curve).at(0.5);
}

std::string curve_title(const Drawing& drawing, const Drawing::Curve& curve) {
  return (drawing.is_mesh ? "the edge " : fmt::format("curve {} ", curve.tag)) + near(middle_of(curve));
}

Rim find_rim(const Drawing& drawing, const SurfaceList& surfaces) {
  return RimFinder(drawing, surfaces).find();
}

}  // namespace rodfsi
