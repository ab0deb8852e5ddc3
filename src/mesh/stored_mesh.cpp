#include "mesh/stored_mesh.h"

#include "core/archive.h"

#include <algorithm>

namespace rodfsi {
namespace {

void require_sound_indices(const Mesh& mesh, const Scene& scene) {
  const int edges = length_of(mesh.edges);
  const int vertices = length_of(mesh.born.vertices);
  const auto within = [](int index, int least, int count) { return index >= least && index < count; };
  bool fits = edges >= 3 && vertices >= edges && length_of(mesh.born.middles) == edges && !mesh.triangles.empty();
  for (const Triangle& triangle : mesh.triangles) {
    for (const int vertex : triangle) fits = fits && within(vertex, 0, vertices);
  }
  for (const BoundaryEdge& edge : mesh.edges) {
    fits = fits && within(edge.next, 0, edges) && within(edge.body, -1, length_of(scene.outlines)) &&
           edge.middle.body == edge.body && within(edge.start.body, -1, length_of(scene.outlines)) &&
           (edge.body >= 0 ? edge.boundary == -1 : within(edge.boundary, 0, length_of(scene.domain.boundaries)));
  }
  const int of_periodic = scene.domain.is_periodic() ? edges : 0;
  fits = fits && length_of(mesh.shifts) == of_periodic && length_of(mesh.twins) == of_periodic;
  for (int k = 0; k < of_periodic && fits; ++k)
    fits = within(mesh.twins[k], -1, edges) && (mesh.twins[k] < 0 || mesh.twins[mesh.twins[k]] == k);
  fits = fits && (mesh.slices.empty() || mesh.slices.size() == mesh.triangles.size());
  for (const int edge : mesh.slices) fits = fits && within(edge, -1, edges);
  require_sound(fits, "its mesh does not fit the case");
}

/// An earlier version may have read another domain from the same geometry file.
void require_same_walls(const Mesh& mesh, const Domain& domain) {
  std::vector<bool> is_meshed(domain.loops.size(), false);
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.body >= 0) continue;
    if (domain.boundaries[edge.boundary].is_far) {
      is_meshed.front() = true;
      continue;
    }
    const double length = (mesh.born.vertices[edge.next] - mesh.born.vertices[k]).norm();
    const auto loop = std::find_if(domain.loops.begin(), domain.loops.end(), [&](const Loop& candidate) {
      const Loop::Nearest nearest = candidate.nearest(mesh.born.middles[k]);
      return nearest.distance <= 0.01 * length + 1e-4 * candidate.length() &&
             candidate.boundary_of(candidate.segment_at(nearest.arc)) == edge.boundary;
    });
    require_sound(loop != domain.loops.end(), "its mesh has other walls than the case");
    is_meshed[loop - domain.loops.begin()] = true;
  }
  require_sound(std::find(is_meshed.begin(), is_meshed.end(), false) == is_meshed.end(),
                "its mesh lacks a hole of the case");
}

}  // namespace

void require_fit(const Mesh& mesh, const Scene& scene) {
  require_sound_indices(mesh, scene);
  if (!scene.domain.is_periodic()) require_same_walls(mesh, scene.domain);
}

}  // namespace rodfsi
