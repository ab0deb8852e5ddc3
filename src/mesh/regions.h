#pragma once

#include <vector>

#include <optional>
#include "mesh/mesh.h"

namespace rodfsi {

/// A ring, or a rod that joins two walls, divides the fluid. Each region has an outer contour, and perhaps holes.
struct Contours {
  std::vector<int> starts;   ///< the first edge of each, and then the number of edges
  std::vector<int> regions;  ///< of each, by its outer contour

  /// It needs only the boundary.
  explicit Contours(const Mesh& mesh);

  [[nodiscard]] int count() const { return length_of(regions); }
};

/// Two boundary edges that cross.
[[nodiscard]] std::optional<std::pair<int, int>> crossing_edges(const Mesh& mesh);

/// For each vertex, the first one that is the same but for a period.
[[nodiscard]] std::vector<int> original_vertices(const Mesh& mesh);

/// For each vertex, a number that all in its region share.
[[nodiscard]] std::vector<int> vertex_regions(const Mesh& mesh);

/// What lies beyond the side that leaves a corner of a triangle.
struct Neighbour {
  int cell = -1;  ///< or none, at the boundary
  int side = -1;  ///< the same side, as that one counts it
  int edge = -1;  ///< of the mesh, at the boundary or at a seam
};
[[nodiscard]] std::vector<std::array<Neighbour, 3>> neighbours_of(const Mesh& mesh);

}  // namespace rodfsi
