#pragma once

#include <array>
#include <vector>

#include "core/types.h"
#include "geometry/plane/box_tree.h"
#include "geometry/plane/segment.h"

namespace rodfsi {

/// One side of a loop: straight, or a curve given by so many points that their chords stand for it.
struct Side {
  int boundary = 0;
  std::vector<Vec2> points;  ///< both ends included
};

/// A closed piece of the domain's boundary, measured by arc length, with the fluid on its left.
class Loop {
 public:
  enum class Fluid { inside, outside };

  /// The sides follow one another, either way round.
  Loop(std::vector<Side> sides, Fluid fluid);

  [[nodiscard]] static Loop polygon(const std::vector<Vec2>& corners, const std::vector<int>& boundaries, Fluid fluid);
  [[nodiscard]] static Loop circle(const Vec2& center, double radius, int boundary);

  /// About the origin, with the fluid outside.
  [[nodiscard]] static Loop ellipse(const Vec2& semi_axes);

  [[nodiscard]] const std::vector<Vec2>& points() const { return points_; }
  [[nodiscard]] Segment segment(int k) const { return {points_[k], points_[(k + 1) % points_.size()]}; }
  [[nodiscard]] int boundary_of(int segment) const { return boundaries_[segment]; }
  [[nodiscard]] double length() const { return arcs_.back(); }
  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] Loop shifted(const Vec2& shift) const;

  /// The arc length at which each side starts, and then the whole length.
  [[nodiscard]] const std::vector<double>& side_starts() const { return side_starts_; }

  /// These take any arc length, and go round as often as it says.
  [[nodiscard]] int segment_at(double arc) const;
  [[nodiscard]] Vec2 at(double arc) const;
  [[nodiscard]] Vec2 tangent(double arc) const;
  [[nodiscard]] double wrapped(double arc) const { return arc - length() * std::floor(arc / length()); }

  /// The sum of the turns, either way, within a stretch of one side.
  [[nodiscard]] double turning(double from_arc, double to_arc) const;

  /// Where a stretch from one arc length to a greater one starts, passes from side to side, and ends.
  [[nodiscard]] std::vector<double> breaks(double from_arc, double to_arc) const;

  /// The sides from one arc length on to the next place that has the other.
  [[nodiscard]] std::vector<Side> stretch(double from_arc, double to_arc) const;

  struct Nearest {
    double arc;
    double distance;
  };
  [[nodiscard]] Nearest nearest(const Vec2& point) const;
  [[nodiscard]] bool on_fluid_side(const Vec2& point) const;

 private:
  Fluid fluid_;
  std::vector<Vec2> points_;
  Box box_;
  std::vector<int> boundaries_;
  std::vector<double> arcs_{0};
  std::vector<double> curvatures_;
  std::vector<double> turns_;  ///< summed up to each segment, without the corners between sides
  std::vector<double> side_starts_{0};
};

/// Fills a simple clockwise polygon with anticlockwise triangles of its corners, by cutting off ears.
[[nodiscard]] std::vector<std::array<int, 3>> triangles_of(const std::vector<Vec2>& polygon);

/// The loops that are left of an outer one once a hole that touches or crosses it is cut out: one, or more if the hole
/// divides the fluid. None if the two do not meet.
[[nodiscard]] std::vector<Loop> notched_by(const Loop& outer, const Loop& hole);

}  // namespace rodfsi
