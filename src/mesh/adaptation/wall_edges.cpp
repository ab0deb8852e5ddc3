#include "mesh/adaptation/wall_edges.h"

namespace rodfsi {
namespace {

Vec2 extents_along(const Mat2& axes, const std::array<Vec2, 3>& corners) {
  Box box(Vec2::Zero(), axes.transpose() * (corners[1] - corners[0]));
  box.include(axes.transpose() * (corners[2] - corners[0]));
  return box.extent();
}

}  // namespace

std::vector<int> walls_of_vertices(const Domain& domain, const Mesh& mesh) {
  std::vector<int> walls(mesh.edges.size(), no_wall);
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (mesh.is_seam(k) || (edge.body < 0 && domain.boundaries[edge.boundary].is_far)) continue;
    walls[k] = k;
    if (walls[edge.next] == no_wall) walls[edge.next] = k;
  }
  return walls;
}

std::vector<int> walls_of_cells(const Domain& domain, const Mesh& mesh) {
  const std::vector<int> of_vertices = walls_of_vertices(domain, mesh);
  std::vector<int> walls = mesh.slices;
  walls.resize(mesh.triangles.size(), no_wall);
  for (int cell = 0; cell < length_of(walls); ++cell) {
    for (int k = 0; k < 3 && !mesh.is_slice(cell); ++k) {
      const int vertex = mesh.triangles[cell][k];
      if (vertex >= length_of(of_vertices) || of_vertices[vertex] == no_wall) continue;
      if (walls[cell] == no_wall || mesh.edge_of(mesh.triangles[cell], k) == of_vertices[vertex])
        walls[cell] = of_vertices[vertex];
    }
  }
  return walls;
}

double WallEdge::height(const Vec2& point) const {
  const double u = std::clamp(chord.foot(point), 0.0, 1.0);
  return std::max(cross(tangent(), point - chord.from) - 4 * u * (1 - u) * sag(), 0.0);
}

void WallEdge::add_source(double at_height, double size, std::vector<SizeSource>& sources) const {
  for (const Vec2& end : {chord.from, chord.to})
    sources.push_back({Segment{end, middle}.shifted(at_height * perp(tangent())), size});
}

CellFrame::CellFrame(const std::array<Vec2, 3>& cell, const std::optional<Vec2>& tangent)
    : corners(cell),
      area(std::abs(cross(cell[1] - cell[0], cell[2] - cell[0])) / 2),
      has_wall(tangent),
      axes(Mat2::Identity()),
      extents(size(), size()) {
  if (!tangent) return;
  axes << *tangent, perp(*tangent);
  extents = extents_along(axes, corners);
}

Vec2 CellFrame::extents_with(const CellFrame& other) const {
  const double of_other = std::min(other.size(), other.extents.minCoeff() * 1.25);
  return extents.cwiseMin(2 * (has_wall ? extents_along(axes, other.corners) : Vec2(of_other, of_other)));
}

std::vector<CellFrame> cell_frames(const Mesh& mesh, const MeshShape& shape, const std::vector<int>& walls) {
  std::vector<CellFrame> frames;
  frames.reserve(walls.size());
  for (int cell = 0; cell < length_of(walls); ++cell) {
    frames.emplace_back(
        shape.corners_of(mesh.triangles[cell]),
        walls[cell] == no_wall ? std::nullopt : std::optional(WallEdge(mesh, shape, walls[cell]).tangent()));
  }
  return frames;
}

}  // namespace rodfsi
