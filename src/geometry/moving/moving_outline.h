#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/function.h"
#include "geometry/moving/wet_point.h"
#include "geometry/plane/loop.h"

namespace rodfsi {

/// A smooth stretch of an outline.
struct OutlinePiece {
  std::function<MaterialPoint(double)> at;  ///< for a fraction of the piece, from 0 to 1
  double length = 0;                        ///< in the straight reference state
  double turning = 0;                       ///< likewise
  bool is_flank = false;                    ///< it runs along s, and bends with the body
  bool starts_at_corner = false;            ///< one that points into the fluid
  bool starts_on_rigid_head = false;
  bool is_of_head = false;
  bool starts_strand = false;  ///< it does not go on from the piece before
  std::vector<double> fine;    ///< the fractions, in order, at which a flank passes the nodes of short elements

  /// The fractions, from 0 to 1, that cut it into equal parts, and further along short elements.
  [[nodiscard]] std::vector<double> fractions(int parts) const;

  /// As at(), but the node that a flank shares with a head belongs to the head.
  [[nodiscard]] MaterialPoint node(double u) const {
    MaterialPoint point = at(u);
    point.rigid = point.rigid || (u == 0 && starts_on_rigid_head);
    return point;
  }
};

/// Pieces in order, with the fluid on their left. A ring has two strands of them, and so has a rod with two roots.
using Outline = std::vector<OutlinePiece>;
using Strand = std::span<const OutlinePiece>;

[[nodiscard]] std::vector<Strand> strands_of(const Outline& outline);

/// The point of a rigid body at these coordinates of its own.
[[nodiscard]] inline MaterialPoint rigid_point(const Vec2& place) {
  return {0, place.x(), place.y(), true};
}

/// The place where a rod grows out of a wall, an obstacle or a rigid body, as a notch in its loop.
struct Root {
  int host = -1;  ///< that body, or else the next two tell
  int loop = 0;
  int boundary = 0;
  double s = 0;
  Vec2 foot = Vec2::Zero();   ///< the centreline there
  Vec2 shift = Vec2::Zero();  ///< to the image of the loop that it stands on
  double sine = 1;            ///< of the angle between centreline and wall
  double neck = 0;            ///< how far a rod that can turn there tapers

  /// Arc lengths on the loop where the outline leaves the wall and where it comes back.
  double leaves = 0;
  double returns = 0;
};

/// All that meshing and contact know of a body: an outline that moves with some coordinates, and its sizes.
struct MovingOutline {
  std::string title;  ///< for messages: "rod 'a'"
  Outline pieces;
  std::vector<Root> roots;  ///< strand k runs from root k to the next; without roots each strand is closed
  std::function<WetPoint(const MaterialPoint&)> wet_point;
  bool keeps_area = true;
  bool is_ring = false;

  std::shared_ptr<const Loop> rim;  ///< of a rigid body, in its own coordinates
  Function slip;                    ///< on that, anticlockwise, of the polar angle as s, and of t
  double spacing = infinity;        ///< the longest edge that the rim may have

  double length = 0;
  Function thickness;  ///< of s
  double least_thickness = 0;
  double greatest_thickness = 0;
  double tightest_bend = 0;  ///< the curvature to expect of its flanks

  /// The share of the usual edge length that a flank needs between two values of s.
  std::function<double(double, double)> fineness = [](double /*from*/, double /*to*/) { return 1.0; };

  bool is_clamped = false;
  std::vector<int> pins;  ///< the first coordinate of each position that is held

  /// There must be one.
  [[nodiscard]] const Root& root_near(double s) const { return s < length / 2 ? roots.front() : roots.back(); }

  [[nodiscard]] bool is_held() const { return is_clamped || !pins.empty(); }

  /// The fluid's speed along the outline, in the sense in which its pieces run.
  [[nodiscard]] double slip_at(const MaterialPoint& point, Instant t) const {
    return -slip(std::atan2(point.across, point.along), t);
  }
};

}  // namespace rodfsi
