#pragma once

#include <array>
#include <vector>

#include "geometry/moving/wet_point.h"
#include "geometry/periodic/lattice.h"

namespace rodfsi {

/// A boundary node: a material point of a body, or fixed.
struct Anchor {
  int body = -1;
  MaterialPoint material;
  static auto fields(auto& v) { return std::tie(v.body, v.material); }
};

/// Boundary edge k runs from vertex k to vertex `next`, with the fluid on its left.
struct BoundaryEdge {
  int next = 0;
  int body = -1;  ///< or -1 on a wall
  int boundary = -1;
  Anchor start;
  Anchor middle;
  static auto fields(auto& v) { return std::tie(v.next, v.body, v.boundary, v.start, v.middle); }
};

using Triangle = std::array<int, 3>;

/// Where the nodes of a mesh are.
struct MeshShape {
  std::vector<Vec2> vertices;  ///< those on the boundary first
  std::vector<Vec2> middles;   ///< of the boundary edges, on the true curves

  [[nodiscard]] std::array<Vec2, 3> corners_of(const Triangle& t) const {
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }
};

/// The integrals along an edge, as vectors, of the shape functions of its start, middle and end.
[[nodiscard]] inline std::array<Vec2, 3> shares_of_edge(const Vec2& from, const Vec2& middle, const Vec2& to,
                                                        bool curved) {
  const Vec2 chord = to - from;
  if (!curved) return {chord / 2, Vec2::Zero(), chord / 2};
  return {2 * (middle - from) / 3 - chord / 6, 2 * chord / 3, 2 * (to - middle) / 3 - chord / 6};
}

/// Those shape functions at a fraction of the edge, and their slopes.
[[nodiscard]] inline std::array<Eigen::Vector3d, 2> edge_shapes(double u, bool curved) {
  if (!curved) return {{{1 - u, 0, u}, {-1, 0, 1}}};
  return {{{(1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)}, {4 * u - 3, 4 - 8 * u, 4 * u - 1}}};
}

/// The point at a fraction of a curved edge.
[[nodiscard]] inline Vec2 on_edge(double u, const Vec2& from, const Vec2& middle, const Vec2& to) {
  const Eigen::Vector3d shapes = edge_shapes(u, true)[0];
  return from + shapes[1] * (middle - from) + shapes[2] * (to - from);
}

/// A mesh of the fluid as it was made. Triangles are anticlockwise, and their order follows space.
struct Mesh {
  MeshShape born;
  std::vector<Triangle> triangles;
  std::vector<BoundaryEdge> edges;

  /// A periodic fluid is cut open along seams that avoid all solids, so each seam is on the boundary twice.
  Lattice lattice;
  std::vector<Vec2> shifts;  ///< of each edge: to the image of its body or obstacle that it lies on
  std::vector<int> twins;    ///< of each edge: the same one on the other side of a seam, or -1

  /// Of each triangle: the edge along which it is a slice of a larger one, or -1. It is empty if none is.
  std::vector<int> slices;

  [[nodiscard]] bool is_slice(int cell) const { return !slices.empty() && slices[cell] >= 0; }
  [[nodiscard]] Vec2 shift(int edge) const { return shifts.empty() ? Vec2::Zero() : shifts[edge]; }
  [[nodiscard]] bool is_seam(int edge) const { return !twins.empty() && twins[edge] >= 0; }

  /// The boundary edge that leaves corner k of a triangle, or -1.
  [[nodiscard]] int edge_of(const Triangle& triangle, int k) const {
    const int from = triangle[k];
    return from < length_of(edges) && edges[from].next == triangle[(k + 1) % 3] ? from : -1;
  }
  static auto fields(auto& v) { return std::tie(v.born.vertices, v.born.middles, v.triangles, v.edges); }
};

[[nodiscard]] inline Vec2 centre_of(const std::array<Vec2, 3>& corners) {
  return (corners[0] + corners[1] + corners[2]) / 3;
}

}  // namespace rodfsi
