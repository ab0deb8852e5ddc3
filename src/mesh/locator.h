#pragma once

#include "geometry/plane/box_tree.h"
#include "geometry/plane/segment.h"
#include "mesh/mesh.h"

namespace rodfsi {

/// Finds the triangle that a point is in, or else the nearest.
class Locator {
 public:
  Locator(const Mesh& mesh, const MeshShape& shape);
  struct Found {
    int triangle;
    Vec2 image;  ///< of the point, which is there
  };
  [[nodiscard]] Found nearest(const Vec2& point) const;

 private:
  [[nodiscard]] Segment side(int cell, int k) const;
  /// The triangle, or -1.
  [[nodiscard]] int around(const Vec2& point) const;
  void search(const Vec2& point, double& least, Found& best) const;
  const Mesh* mesh_;
  const MeshShape* shape_;
  BoxTree tree_;
};

}  // namespace rodfsi
