#include "mesh/regions.h"

#include <numeric>

#include "geometry/plane/segment.h"

namespace rodfsi {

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

std::vector<int> vertex_regions(const Mesh& mesh) {
  std::vector<int> parents(mesh.born.vertices.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto top = [&](int vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (const Triangle& triangle : mesh.triangles) {
    const int first = top(triangle[0]);
    for (const int corner : {1, 2}) parents[top(triangle[corner])] = first;
  }
  for (int vertex = 0; vertex < length_of(parents); ++vertex) parents[vertex] = top(vertex);
  return parents;
}

}  // namespace rodfsi
