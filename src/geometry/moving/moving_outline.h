#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/function.h"
#include "geometry/moving/wet_point.h"

namespace rodfsi {

/// A smooth stretch of an outline.
struct OutlinePiece {
  std::function<MaterialPoint(double)> at;  ///< for a fraction of the piece, from 0 to 1
  double length = 0;                        ///< in the straight reference state
  double turning = 0;                       ///< likewise
  bool is_flank = false;                    ///< it runs along s, and bends with the body
  bool starts_at_corner = false;            ///< one that points into the fluid
  bool starts_on_rigid_head = false;
  std::vector<double> fine;  ///< the fractions, in order, at which a flank passes the nodes of short elements

  /// The fractions, from 0 to 1, that cut it into equal parts, and further along short elements.
  [[nodiscard]] std::vector<double> fractions(int parts) const;

  /// As at(), but the node that a flank shares with a head belongs to the head.
  [[nodiscard]] MaterialPoint node(double u) const {
    MaterialPoint point = at(u);
    point.rigid = point.rigid || (u == 0 && starts_on_rigid_head);
    return point;
  }
};

/// Pieces in clockwise order, so that the fluid is on the left. Closed, unless a wall cuts it.
using Outline = std::vector<OutlinePiece>;

/// The place where a body grows out of a wall or an obstacle, as a notch in its loop.
struct Root {
  int loop = 0;
  int boundary = 0;
  double s = 0;
  Vec2 foot = Vec2::Zero();  ///< the centreline there
  double sine = 1;           ///< of the angle between centreline and wall

  /// Arc lengths on the loop where the outline leaves the wall and where it comes back.
  double leaves = 0;
  double returns = 0;
};

/// All that meshing and contact know of a body: an outline that moves with some coordinates, and its sizes.
struct MovingOutline {
  std::string title;  ///< for messages: "rod 'a'"
  Outline pieces;
  std::optional<Root> root;
  std::function<WetPoint(const MaterialPoint&)> wet_point;
  bool keeps_area = true;

  double length = 0;
  Function thickness;  ///< of s
  double least_thickness = 0;
  double greatest_thickness = 0;
  double tightest_bend = 0;  ///< the curvature to expect of its flanks

  /// The share of the usual edge length that a flank needs between two values of s.
  std::function<double(double, double)> fineness = [](double /*from*/, double /*to*/) { return 1.0; };

  bool is_clamped = false;
  std::vector<int> pins;  ///< the first coordinate of each position that is held
};

}  // namespace rodfsi
