#pragma once

#include "geometry/plane/box_tree.h"
#include "mesh/mesh.h"

namespace rodfsi {

/// Finds the triangle that a point is in, or else the nearest.
class Locator {
 public:
  Locator(const Mesh& mesh, const MeshShape& shape);
  [[nodiscard]] int nearest_triangle(const Vec2& point) const;

 private:
  const Mesh* mesh_;
  const MeshShape* shape_;
  BoxTree tree_;
};

}  // namespace rodfsi
