#pragma once

#include <vector>

#include "mesh/gmsh/triangles.h"
#include "mesh/mesh.h"
#include "mesh/sizing/size_field.h"

namespace rodfsi {

/// A part of the fluid that can be filled with triangles on its own.
struct Slab {
  Mesh mesh;
  std::vector<int> vertices;  ///< of the whole mesh, for each on its boundary
  UnitFrame frame;

  static auto fields(auto& v) { return std::tie(v.mesh, v.frame); }
};

/// The whole of a mesh that has only its boundary so far.
[[nodiscard]] Slab as_slab(const Mesh& boundary, const UnitFrame& frame);

/// Halves it by straight cuts until the parts have at most `most_edges`, or no cut keeps clear of the boundary. The
/// nodes on the cuts are added to `vertices`.
[[nodiscard]] std::vector<Slab> cut_into_slabs(Slab whole, const SizeField& sizes, int most_edges,
                                               std::vector<Vec2>& vertices);

}  // namespace rodfsi
