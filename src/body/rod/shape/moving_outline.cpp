#include <algorithm>

#include "body/rod/shape/ellipse.h"
#include "body/rod/shape/root.h"

namespace rodfsi {
namespace {

/// The tightest bend to expect, so that the polygon for contact can be fixed before the run.
double expected_curvature(const Rod& rod) {
  const RodSettings& settings = rod.settings();
  double curvature = settings.ring ? 2 * Ellipse{*settings.ring}.tightest_bend() : 12 / rod.length();
  for (const StrainPoint& point : rod.bending().points) {
    // Short elements have corners of their own.
    if (rod.element_length(rod.element_at(point.s)) < 0.7 * rod.resolution()) continue;
    curvature = std::max(curvature, std::abs(point.reference + settings.spontaneous_curvature(point.s)));
    if (settings.initial_curvature) curvature = std::max(curvature, std::abs((*settings.initial_curvature)(point.s)));
  }
  return curvature;
}

/// Where a rod's elements are short, the fluid needs short edges to feel them.
double fineness(const Rod& rod, double from, double to) {
  double share = 1;
  for (int k = rod.element_at(std::min(from, to)); k <= rod.element_at(std::max(from, to)); ++k)
    share = std::min(share, 2 * rod.element_length(k) / rod.resolution());
  return share;
}

}  // namespace

MovingOutline Rod::outline(const Domain& domain, const Vector& initial) const {
  std::vector<Root> roots;
  WallCuts cuts;
  for (const int end : both_ends) {
    const std::optional<RodRoot> root = find_root(*this, initial, domain, end);
    if (!root) continue;
    roots.push_back(*root);
    cuts[end] = root->cut;
  }
  MovingOutline moving = outline_of(make_outline(settings_, cuts));
  moving.roots = std::move(roots);
  moving.is_ring = settings_.ring.has_value();
  moving.thickness = settings_.thickness;
  moving.least_thickness = least_thickness_;
  moving.greatest_thickness = greatest_thickness_;
  moving.tightest_bend = expected_curvature(*this);
  moving.fineness = [this](double from, double to) { return fineness(*this, from, to); };
  for (const int end : both_ends) {
    const Support support = settings_.ends[end].host ? Support::free : settings_.ends[end].support;
    moving.is_clamped = moving.is_clamped || support == Support::clamped;
    if (support == Support::pinned) moving.pins.push_back(end_node(end));
  }
  return moving;
}

}  // namespace rodfsi
