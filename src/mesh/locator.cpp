#include "mesh/locator.h"

#include "geometry/plane/segment.h"

namespace rodfsi {

Locator::Locator(const Mesh& mesh, const MeshShape& shape)
    : mesh_(&mesh), shape_(&shape), tree_(length_of(mesh.triangles), [&](int k) {
        const Triangle& t = mesh.triangles[k];
        return Box(shape.vertices[t[0]], shape.vertices[t[1]]).joined(Box(shape.vertices[t[1]], shape.vertices[t[2]]));
      }) {}

int Locator::nearest_triangle(const Vec2& point) const {
  int best = 0;
  double least = infinity;
  tree_.visit_near(
      point, [&](int node) { return tree_.box(node).distance(point) < least; },
      [&](int cell) {
        const Triangle& t = mesh_->triangles[cell];
        bool inside = true;
        double distance = infinity;
        for (int k = 0; k < 3; ++k) {
          const Segment side{shape_->vertices[t[k]], shape_->vertices[t[(k + 1) % 3]]};
          inside = inside && cross(side.to - side.from, point - side.from) >= 0;
          distance = std::min(distance, side.distance(point));
        }
        if (inside) distance = 0;
        if (distance < least) best = cell;
        least = std::min(least, distance);
      });
  return best;
}

}  // namespace rodfsi
