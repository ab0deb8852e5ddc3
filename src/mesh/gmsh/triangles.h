#pragma once

#include <cmath>
#include <string>

#include "core/system/worker.h"
#include "core/types.h"
#include "mesh/sizing/boundary_nodes.h"

namespace rodfsi {

/// Coordinates of size one that follow the domain, so that Gmsh's tolerances suit any units, and a case that is
/// turned or moved gets the same mesh.
struct UnitFrame {
  Vec2 origin;
  Vec2 axis;
  double size;

  [[nodiscard]] Vec2 to_unit(const Vec2& point) const {
    return {unit_length(axis.dot(point - origin)), unit_length(cross(axis, point - origin))};
  }
  [[nodiscard]] Vec2 from_unit(double x, double y) const { return origin + size * (x * axis + y * perp(axis)); }

  /// Rounded, to hide the last digits, which depend on the units.
  [[nodiscard]] double unit_length(double length) const {
    return std::ldexp(std::round(std::ldexp(length / size, 34)), -34);
  }

  static auto fields(auto& v) { return std::tie(v.origin, v.axis, v.size); }
};

/// Adds the inner vertices and the triangles. Returns Gmsh's error, if any. With workers, Gmsh leaves this process as
/// it was.
[[nodiscard]] std::string fill_with_triangles(MeshedBoundary& boundary, const UnitFrame& frame, ProcessPool* workers);

void add_meshing_job(Jobs& jobs);

}  // namespace rodfsi
