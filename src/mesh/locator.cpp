#include "mesh/locator.h"

#include "geometry/plane/segment.h"

namespace rodfsi {

Locator::Locator(const Mesh& mesh, const MeshShape& shape)
    : mesh_(&mesh), shape_(&shape), tree_(length_of(mesh.triangles), [&](int k) {
        const Triangle& t = mesh.triangles[k];
        return Box(shape.vertices[t[0]], shape.vertices[t[1]]).joined(Box(shape.vertices[t[1]], shape.vertices[t[2]]));
      }) {}

Locator::Found Locator::nearest(const Vec2& point) const {
  Found best{0, point};
  double least = infinity;
  const Lattice& lattice = mesh_->lattice;
  if (lattice.empty()) {
    search(point, least, best);
    return best;
  }
  // Most points are in some triangle, and then the images that miss need no long search.
  const std::vector<Vec2> shifts = lattice.shifts({point, point}, tree_.box(0), lattice.narrowest() / 2);
  for (const double reach : {1e-9 * lattice.narrowest(), infinity}) {
    least = reach;
    for (const Vec2& shift : shifts) search(point + shift, least, best);
    if (least < reach) break;
  }
  return best;
}

void Locator::search(const Vec2& point, double& least, Found& best) const {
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
        if (distance < least) best = {cell, point};
        least = std::min(least, distance);
      });
}

}  // namespace rodfsi
