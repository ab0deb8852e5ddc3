#include "geometry/periodic/lattice.h"

#include <Eigen/LU>
#include <algorithm>

namespace rodfsi {

Lattice::Lattice(Vec2 origin, const Vec2& first, const Vec2& second, int count)
    : origin_(std::move(origin)), count_(count) {
  edges_ << first, second;
  inverse_ = edges_.inverse();
  for (const double j : {0, 1, -1}) {
    for (const double i : {0, 1, -1}) {
      if ((i != 0 || j != 0) && (j == 0 || count == 2)) neighbours_.push_back(shift_by({i, j}));
    }
  }
}

double Lattice::narrowest() const {
  double least = infinity;
  for (int k = 0; k < count_; ++k) least = std::min(least, 1 / gradient(k).norm());
  return least;
}

Vec2 Lattice::shift_by(const Vec2& periods) const {
  Vec2 shift = Vec2::Zero();
  for (int k = 0; k < count_; ++k) shift += periods[k] * edge(k);
  return shift;
}

Vec2 Lattice::shift_of(const Vec2& point) const {
  // A point on the cell's first side stays there, whatever its rounding.
  return empty() ? Vec2::Zero() : shift_by((coordinates(point).array() + 1e-12).floor());
}

Vec2 Lattice::nearest(const Vec2& vector) const {
  return shift_by((inverse_ * vector).array().round());
}

Vec2 Lattice::along(const Vec2& vector) const {
  if (count_ == 1) return edge(0).dot(vector) / edge(0).squaredNorm() * edge(0);
  return empty() ? Vec2::Zero() : vector;
}

std::vector<Vec2> Lattice::shifts(const Box& moved, const Box& fixed, double reach) const {
  if (empty()) return neighbours_;
  const Box meeting(fixed.min - moved.max, fixed.max - moved.min);
  const Vec2 middle = inverse_ * (meeting.min + meeting.max) / 2;
  const Vec2 half = inverse_.cwiseAbs() * (meeting.extent() / 2 + Vec2(reach, reach));
  Eigen::Array2i first = (middle - half).array().floor().cast<int>();
  Eigen::Array2i last = (middle + half).array().ceil().cast<int>();
  if (count_ == 1) first.y() = last.y() = 0;

  std::vector<Vec2> found;
  for (int j = first.y(); j <= last.y(); ++j) {
    for (int i = first.x(); i <= last.x(); ++i) {
      if (const Vec2 shift = shift_by(Vec2(i, j)); meeting.distance(shift) <= reach) found.push_back(shift);
    }
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const Vec2& a, const Vec2& b) { return a.squaredNorm() < b.squaredNorm(); });
  return found;
}

}  // namespace rodfsi
