#pragma once

#include <vector>

#include "geometry/scene.h"
#include "mesh/mesh.h"

namespace rodfsi {

/// A smooth stretch of the fluid's boundary: part of a rod's outline, or part of a wall or of a rigid body's rim.
struct BoundaryPiece {
  int body = -1;
  const OutlinePiece* outline = nullptr;
  const Root* leaves = nullptr;  ///< the roots at its ends, if any
  const Root* returns = nullptr;

  int boundary = -1;
  const Loop* loop = nullptr;  ///< a piece of a rod has one too, if it starts on a root
  double from_arc = 0;
  double to_arc = 0;
  Vec2 shift = Vec2::Zero();  ///< to the image on which the contour goes on

  [[nodiscard]] double length() const { return outline != nullptr ? outline->length : to_arc - from_arc; }
  [[nodiscard]] Vec2 on_loop(double u) const { return loop->at(from_arc + u * (to_arc - from_arc)); }

  /// The point at a fraction u of the smooth piece.
  [[nodiscard]] Vec2 position(const Scene& scene, const Vector& q, double u) const;

  /// The node at a fraction u. The first is shared with the piece before, and may follow that one's rule.
  [[nodiscard]] Anchor anchor(double u) const;
  [[nodiscard]] Vec2 node_position(const Scene& scene, const Vector& q, double u) const;
};

/// A chain of pieces with the fluid on its left. It closes, or ends a period from its start.
using Contour = std::vector<BoundaryPiece>;

/// The loops and the rims with the rods that grow from them, and the other bodies. They refer to `outer`, which takes
/// the place of the domain's first loop.
[[nodiscard]] std::vector<Contour> fluid_contours(const Scene& scene, const Loop& outer);

/// Shifts each piece to where the one before it ends. Returns how far the contour then ends from its start.
[[nodiscard]] Vec2 line_up(Contour& contour, const Scene& scene, const Vector& q);

}  // namespace rodfsi
