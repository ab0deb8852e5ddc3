#pragma once

#include <vector>

#include "geometry/scene.h"
#include "mesh/mesh.h"

namespace rodfsi {

/// A smooth stretch of the fluid's boundary: part of a body's outline, or part of a loop.
struct BoundaryPiece {
  int body = -1;
  const OutlinePiece* outline = nullptr;

  int boundary = -1;
  const Loop* loop = nullptr;  ///< a piece of a body has one too, if it starts on the wall
  double from_arc = 0;
  double to_arc = 0;

  [[nodiscard]] double length() const { return body >= 0 ? outline->length : to_arc - from_arc; }

  /// The point at a fraction u of the smooth piece.
  [[nodiscard]] Vec2 position(const Scene& scene, const Vector& q, double u) const;

  /// The node at a fraction u. The first is shared with the piece before, and may follow that one's rule.
  [[nodiscard]] Anchor anchor(double u) const;
  [[nodiscard]] Vec2 node_position(const Scene& scene, const Vector& q, double u) const;
};

/// A closed chain of pieces with the fluid on its left.
using Contour = std::vector<BoundaryPiece>;

/// The loops, with the bodies that are clamped on them as notches, and then the free bodies. The outer contour is
/// first.
[[nodiscard]] std::vector<Contour> fluid_contours(const Scene& scene);

}  // namespace rodfsi
