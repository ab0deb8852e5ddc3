#include "rod/swept_area.h"

#include <algorithm>

#include "rod/outline.h"

namespace rodfsi {

Slice::Slice(const Rod& rod, double from, double to) : keeps_area_(rod.settings().section == Section::constant_area) {
  const int element = rod.element_at((from + to) / 2);
  for (int k = 0; k < 3; ++k) {
    const double s = std::lerp(from, to, gauss_positions[k]);
    points_[k] = {rod.station(element, s), gauss_weights[k] * (to - from), half_width(rod.settings(), s)};
  }
}

Slice::Swept Slice::swept(const Vector& q) const {
  Swept sum{ElementVector::Zero(), ElementVector::Zero()};
  for (const auto& [station, weight, half] : points_) {
    const Frame frame(station.derivative(q));
    const Vec2 bend = station.second_derivative(q);
    // a^2 theta' = q' x q'' / b^power
    const int power = keeps_area_ ? 4 : 2;
    const double factor = weight * square(half / (keeps_area_ ? square(frame.b) : frame.b)) / 2;
    sum.across += spread(station.value, weight * frame.b * frame.n) - spread(station.bend, factor * frame.b * frame.n) +
                  spread(station.slope, factor * (perp(bend) + power * frame.n.dot(bend) * frame.t));
    if (!keeps_area_) sum.growth += spread(station.slope, weight * half * frame.t);
  }
  return sum;
}

std::vector<double> slice_limits(const Rod& rod, std::vector<double> wanted) {
  wanted.insert(wanted.end(), rod.nodes().begin(), rod.nodes().end());
  std::sort(wanted.begin(), wanted.end());
  wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
  return wanted;
}

ElementVector swept_by_spoke(const WetPoint& point, const ElementRows& induced, const Vector& q) {
  const Vec2 left = perp(point.offset(q));
  return (induced.transpose() * left + spread(point.station().value, left)) / 2;
}

}  // namespace rodfsi
