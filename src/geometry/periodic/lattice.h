#pragma once

#include <vector>

#include "geometry/plane/box_tree.h"

namespace rodfsi {

/// The shifts under which a domain repeats: the whole multiples of no, one or two periods.
class Lattice {
 public:
  Lattice() = default;
  /// The cell is the parallelogram with these edges from the origin. The first `count` of them are periods.
  Lattice(Vec2 origin, const Vec2& first, const Vec2& second, int count);

  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] Vec2 edge(int k) const { return edges_.col(k); }
  /// The least distance between opposite periodic sides of the cell; infinite if there are none.
  [[nodiscard]] double narrowest() const;

  /// In edges of the cell, from its origin.
  [[nodiscard]] Vec2 coordinates(const Vec2& point) const { return inverse_ * (point - origin_); }
  [[nodiscard]] Vec2 gradient(int k) const { return inverse_.row(k); }
  [[nodiscard]] Vec2 at(const Vec2& coordinates) const { return origin_ + edges_ * coordinates; }

  /// What takes a point of the cell to this one.
  [[nodiscard]] Vec2 shift_of(const Vec2& point) const;
  [[nodiscard]] Vec2 wrapped(const Vec2& point) const { return point - shift_of(point); }
  /// The shift that a vector rounds to.
  [[nodiscard]] Vec2 nearest(const Vec2& vector) const;
  /// The part of a vector in the directions that repeat.
  [[nodiscard]] Vec2 along(const Vec2& vector) const;

  /// To the cell itself, and then to those around it.
  [[nodiscard]] const std::vector<Vec2>& neighbours() const { return neighbours_; }
  /// Those that bring a box within a finite reach of another, shortest first. Without periods there is only zero.
  [[nodiscard]] std::vector<Vec2> shifts(const Box& moved, const Box& fixed, double reach = 0) const;

 private:
  [[nodiscard]] Vec2 shift_by(const Vec2& periods) const;

  Vec2 origin_ = Vec2::Zero();
  Mat2 edges_ = Mat2::Identity();
  Mat2 inverse_ = Mat2::Identity();
  int count_ = 0;
  std::vector<Vec2> neighbours_{Vec2::Zero()};
};

/// A function of the place that is this one in the cell, and repeats beyond it.
template <class OfPlace>
[[nodiscard]] OfPlace repeated(const OfPlace& function, const Lattice& lattice) {
  return lattice.empty() ? function : function.read_at([lattice](const Vec2& point) { return lattice.wrapped(point); });
}

}  // namespace rodfsi
