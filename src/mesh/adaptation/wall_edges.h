#pragma once

#include "geometry/domain.h"
#include "mesh/mesh.h"
#include "mesh/sizing/size_field.h"

/// A layer may lie along any boundary edge but those of a seam and of the far boundary. Here all such count as walls.
namespace rodfsi {

inline constexpr int no_wall = -1;

/// For each vertex on the boundary, a wall's edge that it is an end of.
[[nodiscard]] std::vector<int> walls_of_vertices(const Domain& domain, const Mesh& mesh);

/// For each cell, the wall's edge that it touches or is a slice along.
[[nodiscard]] std::vector<int> walls_of_cells(const Domain& domain, const Mesh& mesh);

struct WallEdge {
  WallEdge(const Mesh& mesh, const MeshShape& shape, int edge)
      : chord{shape.vertices[edge], shape.vertices[mesh.edges[edge].next]}, middle(shape.middles[edge]) {}

  [[nodiscard]] Vec2 tangent() const { return (chord.to - chord.from).normalized(); }
  /// Of the middle, into the fluid.
  [[nodiscard]] double sag() const { return cross(tangent(), middle - chord.from); }
  /// Of a point over the curve.
  [[nodiscard]] double height(const Vec2& point) const;
  /// Asks for a size all along the edge, at some height over it.
  void add_source(double at_height, double size, std::vector<SizeSource>& sources) const;

  Segment chord;
  Vec2 middle;
};

/// A cell's extents along and across its wall. One that has none has the same size in each direction.
struct CellFrame {
  CellFrame(const std::array<Vec2, 3>& cell, const std::optional<Vec2>& tangent);

  /// Of a jump between this cell and another: the lengths over which it tells of an error.
  [[nodiscard]] Vec2 extents_with(const CellFrame& other) const;
  [[nodiscard]] double size() const { return std::sqrt(2 * area); }

  std::array<Vec2, 3> corners;
  double area;
  bool has_wall;
  Mat2 axes;
  Vec2 extents;
};

[[nodiscard]] std::vector<CellFrame> cell_frames(const Mesh& mesh, const MeshShape& shape,
                                                 const std::vector<int>& walls);

}  // namespace rodfsi
