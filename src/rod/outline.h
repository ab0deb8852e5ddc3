#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "rod/wet_point.h"

namespace rodfsi {

/// Indices of the flanks, as seen along growing s.
inline constexpr int left_flank = 0;
inline constexpr int right_flank = 1;

/// Where a wall cuts the flanks of a rod that is clamped on it: x along the rod, which may lie beyond the end.
struct WallCut {
  int end = rod_start;
  std::array<double, 2> x{};
};

/// A smooth stretch of an outline.
struct OutlinePiece {
  std::function<MaterialPoint(double)> at;  ///< for a fraction of the piece, from 0 to 1
  double length = 0;                        ///< in the straight reference state
  double turning = 0;                       ///< likewise
  bool is_flank = false;
  bool starts_at_corner = false;  ///< one that points into the fluid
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

[[nodiscard]] Outline make_outline(const RodSettings& rod, const std::optional<WallCut>& cut = std::nullopt);

/// Half the width of the cross-section at s, which a round end narrows.
[[nodiscard]] double half_width(const RodSettings& rod, double s);

/// What the shape of an end adds to the area of a rod with flat ends, and how far beyond the end that is centred.
struct EndArea {
  double area = 0;
  double beyond = 0;
};
[[nodiscard]] EndArea end_area(const RodSettings& rod, int end);

/// The point of a flank at x along the rod. Beyond the ends the flank runs straight on.
[[nodiscard]] MaterialPoint flank_point(const RodSettings& rod, int flank, double x);

}  // namespace rodfsi
