#include "geometry/plane/loop.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace rodfsi {
namespace {

/// Of the smooth curve that a side's points lie on, along its chord k: the lesser of those at the chord's ends.
double curvature_along(const std::vector<Vec2>& points, int k) {
  constexpr double most_turn = 0.02;  // a greater one is a corner
  std::optional<double> least;
  for (int at = std::max(k, 1); at <= k + 1 && at + 1 < length_of(points); ++at) {
    const Vec2 before = points[at] - points[at - 1];
    const Vec2 after = points[at + 1] - points[at];
    const double turn = angle_between(before, after);
    if (std::abs(turn) > most_turn || turn * least.value_or(turn) <= 0) return 0;
    const double curvature = 2 * turn / (before.norm() + after.norm());
    if (!least || std::abs(curvature) < std::abs(*least)) least = curvature;
  }
  return least.value_or(0);
}

}  // namespace

Loop::Loop(std::vector<Side> sides, Fluid fluid) : fluid_(fluid) {
  std::vector<Vec2> as_given;
  for (const Side& side : sides) as_given.insert(as_given.end(), side.points.begin(), side.points.end());
  if ((signed_area(as_given) > 0) != (fluid == Fluid::inside)) {
    std::reverse(sides.begin(), sides.end());
    for (Side& side : sides) std::reverse(side.points.begin(), side.points.end());
  }
  for (const Side& side : sides) {
    for (int k = 0; k + 1 < length_of(side.points); ++k) {
      const Vec2 chord = side.points[k + 1] - side.points[k];
      const double turn = k > 0 ? std::abs(angle_between(side.points[k] - side.points[k - 1], chord)) : 0;
      turns_.push_back(turns_.empty() ? 0 : turns_.back() + turn);
      points_.push_back(side.points[k]);
      curvatures_.push_back(curvature_along(side.points, k));
      boundaries_.push_back(side.boundary);
      arcs_.push_back(arcs_.back() + chord.norm());
    }
    side_starts_.push_back(arcs_.back());
  }
  box_ = box_of(points_);
}

Loop Loop::shifted(const Vec2& shift) const {
  Loop copy = *this;
  for (Vec2& point : copy.points_) point += shift;
  copy.box_ = box_.shifted(shift);
  return copy;
}

Loop Loop::polygon(const std::vector<Vec2>& corners, const std::vector<int>& boundaries, Fluid fluid) {
  std::vector<Side> sides;
  sides.reserve(corners.size());
  for (int k = 0; k < length_of(corners); ++k) {
    sides.push_back({boundaries[k], {corners[k], corners[(k + 1) % corners.size()]}});
  }
  return {sides, fluid};
}

Loop Loop::circle(const Vec2& center, double radius, int boundary) {
  constexpr int chords = 2048;  // they stay within 1.2e-6 radii of the circle
  Side side{boundary, {}};
  for (int k = 0; k <= chords; ++k) side.points.emplace_back(center + radius * direction(2 * pi * k / chords));
  return {{side}, Fluid::outside};
}

Loop Loop::ellipse(const Vec2& semi_axes) {
  constexpr int chords = 1024;  // they stay within 5e-6 of the longer axis
  Side side;
  for (int k = 0; k <= chords; ++k) side.points.emplace_back(semi_axes.cwiseProduct(direction(2 * pi * k / chords)));
  return {{side}, Fluid::outside};
}

int Loop::segment_at(double arc) const {
  const auto after = std::upper_bound(arcs_.begin(), arcs_.end(), wrapped(arc));
  return std::clamp(static_cast<int>(after - arcs_.begin()) - 1, 0, length_of(points_) - 1);
}

Vec2 Loop::at(double arc) const {
  const int k = segment_at(arc);
  const Segment chord = segment(k);
  const double length = arcs_[k + 1] - arcs_[k];
  const double u = (wrapped(arc) - arcs_[k]) / length;
  return chord.at(u) - curvatures_[k] * length * u * (1 - u) / 2 * perp(chord.to - chord.from);
}

Vec2 Loop::tangent(double arc) const {
  const Segment chord = segment(segment_at(arc));
  return (chord.to - chord.from).normalized();
}

double Loop::turning(double from_arc, double to_arc) const {
  const double inset = 1e-6 * (to_arc - from_arc);
  return std::max(turns_[segment_at(to_arc - inset)] - turns_[segment_at(from_arc + inset)], 0.0);
}

std::vector<double> Loop::breaks(double from_arc, double to_arc) const {
  const double negligible = 1e-13 * length();
  std::vector<double> arcs{from_arc};
  for (const double lap : {0.0, length()}) {
    for (const double start : side_starts_) {
      if (lap + start > arcs.back() + negligible && lap + start < to_arc - negligible) arcs.push_back(lap + start);
    }
  }
  arcs.push_back(to_arc);
  return arcs;
}

std::vector<Side> Loop::stretch(double from_arc, double to_arc) const {
  const std::vector<double> arcs = breaks(wrapped(from_arc), wrapped(from_arc) + wrapped(to_arc - from_arc));
  std::vector<Side> sides;
  for (int k = 0; k + 1 < length_of(arcs); ++k) {
    const double inset = 1e-6 * (arcs[k + 1] - arcs[k]);
    const int first = segment_at(arcs[k] + inset);
    const int last = segment_at(arcs[k + 1] - inset);
    Side& side = sides.emplace_back(Side{boundaries_[first], {k > 0 ? points_[first] : at(arcs[k])}});
    for (int j = first; j < last; ++j) side.points.push_back(points_[j + 1]);
    side.points.push_back(k + 2 < length_of(arcs) ? segment(last).to : at(arcs[k + 1]));
  }
  return sides;
}

Loop::Nearest Loop::nearest(const Vec2& point) const {
  Nearest best{0, infinity};
  for (int k = 0; k < length_of(points_); ++k) {
    const Vec2 foot = segment(k).nearest(point);
    const double distance = (point - foot).norm();
    if (distance < best.distance) best = {arcs_[k] + (foot - points_[k]).norm(), distance};
  }
  return best;
}

bool Loop::on_fluid_side(const Vec2& point) const {
  return (box_.distance(point) == 0 && encloses(points_, point)) == (fluid_ == Fluid::inside);
}

std::vector<std::array<int, 3>> triangles_of(const std::vector<Vec2>& polygon) {
  std::vector<int> left(polygon.size());
  std::iota(left.rbegin(), left.rend(), 0);
  const auto side = [&](int from, int to, int point) {
    return cross(polygon[to] - polygon[from], polygon[point] - polygon[from]);
  };
  std::vector<std::array<int, 3>> triangles;
  for (int at = 0, tries = 0; left.size() > 2 && tries < length_of(left); ++tries) {
    const int count = length_of(left);
    const int a = left[at % count];
    const int b = left[(at + 1) % count];
    const int c = left[(at + 2) % count];
    const auto is_inside = [&](int k) {
      return k != a && k != b && k != c && std::min({side(a, b, k), side(b, c, k), side(c, a, k)}) >= 0;
    };
    at = (at + 1) % count;
    if (side(a, b, c) <= 0 || std::any_of(left.begin(), left.end(), is_inside)) continue;
    triangles.push_back({a, b, c});
    left.erase(left.begin() + at);
    tries = -1;
  }
  return triangles;
}

}  // namespace rodfsi
