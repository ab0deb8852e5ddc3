#include "mesh/regions.h"

#include <numeric>

#include <map>
#include "core/archive.h"
#include "geometry/plane/segment.h"

namespace rodfsi {
namespace {

/// Sets of vertices that can be joined.
class Sets {
 public:
  explicit Sets(const Mesh& mesh) : parents_(mesh.born.vertices.size()) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  void join(int a, int b) {
    a = first(a);
    b = first(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  [[nodiscard]] std::vector<int> firsts() && {
    for (int& parent : parents_) parent = parents_[parent];
    return std::move(parents_);
  }

 private:
  int first(int vertex) {
    while (parents_[vertex] != vertex) vertex = parents_[vertex] = parents_[parents_[vertex]];
    return vertex;
  }

  std::vector<int> parents_;  ///< none comes after its child
};

}  // namespace

Contours::Contours(const Mesh& mesh) : starts{0} {
  std::vector<std::vector<Vec2>> polygons;
  std::vector<double> areas;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    if (mesh.edges[k].next > k) continue;
    const auto first = mesh.born.vertices.begin();
    areas.push_back(signed_area(polygons.emplace_back(first + starts.back(), first + k + 1)));
    starts.push_back(k + 1);
  }
  for (int hole = 0; hole < length_of(areas); ++hole) {
    std::pair<double, int> smallest{infinity, areas[hole] > 0 ? hole : 0};
    for (int outer = 0; outer < length_of(areas) && areas[hole] <= 0; ++outer) {
      if (areas[outer] > 0 && encloses(polygons[outer], polygons[hole].front()))
        smallest = std::min(smallest, {areas[outer], outer});
    }
    regions.push_back(smallest.second);
  }
}

std::optional<std::pair<int, int>> crossing_edges(const Mesh& mesh) {
  std::vector<int> next;
  next.reserve(mesh.edges.size());
  for (const BoundaryEdge& edge : mesh.edges) next.push_back(edge.next);
  return find_crossing({mesh.born.vertices.begin(), mesh.born.vertices.begin() + length_of(next)}, next);
}

std::vector<int> original_vertices(const Mesh& mesh) {
  Sets sets(mesh);
  for (int k = 0; k < length_of(mesh.twins); ++k) {
    if (mesh.is_seam(k)) sets.join(k, mesh.edges[mesh.twins[k]].next);
  }
  return std::move(sets).firsts();
}

std::vector<int> vertex_regions(const Mesh& mesh) {
  Sets sets(mesh);
  for (const Triangle& triangle : mesh.triangles) {
    for (const int corner : {1, 2}) sets.join(triangle[0], triangle[corner]);
  }
  return std::move(sets).firsts();
}

std::vector<std::array<Neighbour, 3>> neighbours_of(const Mesh& mesh) {
  std::map<std::pair<int, int>, Neighbour> left_of;
  for (int cell = 0; cell < length_of(mesh.triangles); ++cell) {
    for (int k = 0; k < 3; ++k) left_of[{mesh.triangles[cell][k], mesh.triangles[cell][(k + 1) % 3]}] = {cell, k};
  }
  // A damaged checkpoint's mesh may lack one.
  const auto beyond = [&](const std::pair<int, int>& ends) {
    const auto found = left_of.find(ends);
    require_sound(found != left_of.end(), "its triangles do not fit each other");
    return found->second;
  };
  std::vector<std::array<Neighbour, 3>> neighbours(mesh.triangles.size());
  for (const auto& [ends, own] : left_of) {
    Neighbour& other = neighbours[own.cell][own.side];
    const int edge = mesh.edge_of(mesh.triangles[own.cell], own.side);
    if (edge < 0) {
      other = beyond({ends.second, ends.first});
    } else if (mesh.is_seam(edge)) {
      other = beyond({mesh.twins[edge], mesh.edges[mesh.twins[edge]].next});
    }
    other.edge = edge;
  }
  return neighbours;
}

}  // namespace rodfsi
