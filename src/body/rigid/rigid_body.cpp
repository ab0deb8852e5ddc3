#include "body/rigid/rigid_body.h"

#include <algorithm>
#include <utility>

namespace rodfsi {
namespace {

double reach_from(const Vec2& place, const Loop& rim) {
  double reach = 0;
  for (const Vec2& point : rim.points()) reach = std::max(reach, (point - place).norm());
  return reach;
}

/// Of the bends within its sides, and no less than a circle's of that length.
double tightest_bend(const Loop& rim) {
  double curvature = 2 * pi / rim.length();
  for (int k = 1; k < length_of(rim.points()) && rim.side_starts().size() == 2; ++k) {
    const Vec2 before = rim.segment(k - 1).to - rim.segment(k - 1).from;
    curvature =
        std::max(curvature, std::abs(angle_between(before, rim.segment(k).to - rim.segment(k).from)) / before.norm());
  }
  return curvature;
}

}  // namespace

RigidBody::RigidBody(RigidSettings settings, int first_coordinate, Surroundings around)
    : PlanarBody({.kind = "body",
                  .name = settings.name,
                  .length = 2 * reach_from(centroid(settings.rim->points()), *settings.rim),
                  .resolution = std::min(settings.spacing, settings.rim->length() / 24),
                  .is_free = settings.is_free,
                  .first_coordinate = first_coordinate,
                  .nodes = {0, 0},
                  .is_rigid = true,
                  .error_weight = settings.error_weight()},
                 true, std::move(around)),
      settings_(std::move(settings)),
      area_(-signed_area(settings_.rim->points())),
      centroid_(centroid(settings_.rim->points())),
      reach_(reach_from(Vec2::Zero(), *settings_.rim)) {}

double RigidBody::nominal_thickness() const {
  return 0.4 * area_ / settings_.rim->length();
}

void RigidBody::set_initial_shape(Vector& q) const {
  for (const int k : {0, 1}) q.segment<4>(node(k)) << settings_.position, direction(settings_.angle_degrees * degree);
}

Station RigidBody::station(int /*element*/, double /*s*/) const {
  return {node(0), {1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0, 0}};
}

double RigidBody::farthest_move(const Vector& change) const {
  return center(change).norm() + reach_ * axis(change).norm();
}

MovingOutline RigidBody::outline(const Domain& /*domain*/, const Vector& /*initial*/) const {
  const std::vector<double>& starts = settings_.rim->side_starts();
  Outline pieces;
  for (int side = 0; side + 1 < length_of(starts); ++side) {
    const double from = starts[side];
    const double to = starts[side + 1];
    pieces.push_back(
        {[rim = settings_.rim, from, to](double u) { return rigid_point(rim->at(std::lerp(from, to, u))); }, to - from,
         settings_.rim->turning(from, to)});
  }
  MovingOutline moving = outline_of(std::move(pieces));
  moving.rim = settings_.rim;
  moving.slip = settings_.slip;
  moving.spacing = settings_.spacing;
  moving.thickness = moving.least_thickness = moving.greatest_thickness = nominal_thickness();
  moving.tightest_bend = tightest_bend(*settings_.rim);
  moving.is_clamped = settings_.support == Support::clamped;
  if (settings_.support == Support::pinned) moving.pins = {node(0)};
  return moving;
}

}  // namespace rodfsi
