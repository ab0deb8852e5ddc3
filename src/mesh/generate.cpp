#include "mesh/generate.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/errors.h"
#include "core/limits.h"
#include "mesh/adaptation/layers.h"
#include "mesh/far_boundary.h"
#include "mesh/gmsh/triangles.h"
#include "mesh/motion.h"
#include "mesh/periodic/cut.h"
#include "mesh/regions.h"
#include "mesh/sizing/boundary_nodes.h"

namespace rodfsi {
namespace {

constexpr double layer_growth = 0.8;  // each is then twice as thick as the last

void require_no_crossing(const Scene& scene, const Mesh& mesh) {
  const auto crossing = crossing_edges(mesh);
  if (!crossing) return;
  const auto is_rod = [&](int edge) {
    return mesh.edges[edge].body >= 0 && !scene.outlines[mesh.edges[edge].body].rim;
  };
  const std::string first = scene.title(mesh.edges[crossing->first].body, mesh.edges[crossing->first].boundary);
  const std::string second = scene.title(mesh.edges[crossing->second].body, mesh.edges[crossing->second].boundary);
  throw StepFailure(fmt::format("the outline of {} crosses {}", first, first == second ? "itself" : second),
                    is_rod(crossing->first) || is_rod(crossing->second)
                        ? "the rod may bend too sharply there; lower its 'thickness' or its forcing"
                        : "a 'motion' may drive them into each other; check that, or raise 'contact.force'");
}

/// Sorts by repeated halving across the longer side, so that cells that are close in space are close in memory.
void sort_by_place(const std::vector<Vec2>& points, std::vector<Triangle>::iterator first,
                   std::vector<Triangle>::iterator last) {
  if (last - first < 4) return;
  Box box;
  for (auto it = first; it != last; ++it) box = box.joined(Box(points[(*it)[0]], points[(*it)[1]]));
  const int axis = box.extent().x() > box.extent().y() ? 0 : 1;
  const auto place = [&](const Triangle& t) { return points[t[0]][axis] + points[t[1]][axis] + points[t[2]][axis]; };
  const auto middle = first + (last - first) / 2;
  std::nth_element(first, middle, last, [&](const Triangle& a, const Triangle& b) { return place(a) < place(b); });
  sort_by_place(points, first, middle);
  sort_by_place(points, middle, last);
}

double meshed_size(const Domain& domain, const Loop& outer) {
  return domain.is_bounded() ? domain.diameter() : outer.length() / pi;
}

Mesh triangulate(const Scene& scene, const UnitFrame& frame, MeshedBoundary boundary, ProcessPool* workers) {
  if (scene.domain.is_periodic()) cut_open(scene.domain, boundary);
  Mesh& mesh = boundary.mesh;
  require_no_crossing(scene, mesh);
  const std::string error = fill_with_triangles(boundary, frame, workers);
  if (!error.empty()) {
    throw StepFailure("Gmsh could not mesh the fluid: " + error, "try another 'mesh.near', or a wider 'contact.gap'");
  }
  if (length_of(mesh.triangles) > limits::triangles) {
    throw Failure(fmt::format("the mesh has more than {} triangles", limits::triangles),
                  "raise 'mesh.near' or 'mesh.far'");
  }
  sort_by_place(mesh.born.vertices, mesh.triangles.begin(), mesh.triangles.end());
  return std::move(mesh);
}

/// Gmsh makes even cells, so it gets the channel squeezed.
Mesh triangulate_stretched(Scene scene, MeshedBoundary boundary, const MeshSettings& settings) {
  const Lattice lattice = scene.domain.lattice;
  const Vec2 origin = lattice.at(Vec2::Zero());
  const Vec2 across = perp(lattice.edge(0)).normalized();
  const auto scaled = [&](const Vec2& vector, double factor) -> Vec2 {
    return vector + (factor - 1) * across.dot(vector) * across;
  };
  const auto scale = [&](MeshShape& shape, double factor) {
    for (std::vector<Vec2>* points : {&shape.vertices, &shape.middles}) {
      for (Vec2& point : *points) point = origin + scaled(point - origin, factor);
    }
  };
  const double size = boundary.sizes(lattice.at({0.5, 0.5}));
  scene.domain.lattice = {origin, lattice.edge(0), scaled(lattice.edge(1), 1 / settings.stretch), 1};
  scale(boundary.mesh.born, 1 / settings.stretch);
  boundary.sizes = {{}, {.growth = 1, .fastest_growth = 1, .reach = infinity, .far = size}, scene.domain.lattice};
  const UnitFrame frame{origin, lattice.edge(0).normalized(), scene.domain.diameter() / settings.stretch};
  Mesh mesh = triangulate(scene, frame, std::move(boundary), settings.workers.get());
  scale(mesh.born, settings.stretch);
  mesh.lattice = lattice;
  return mesh;
}

/// Asks for shorter edges where a curved one all but bulges through its cell. Returns whether there was any.
bool refine_bulges(const Mesh& mesh, std::vector<SizeSource>& sources) {
  const std::size_t before = sources.size();
  for (const Triangle& triangle : mesh.triangles) {
    if (cell_quality(mesh, mesh.born, triangle, true) > 0.1 * cell_quality(mesh, mesh.born, triangle, false)) continue;
    for (int k = 0; k < 3; ++k) {
      const Segment edge{mesh.born.vertices[triangle[k]], mesh.born.vertices[triangle[(k + 1) % 3]]};
      if (mesh.edge_of(triangle, k) >= 0) sources.push_back({edge, edge.length() / 2});
    }
  }
  return sources.size() > before;
}

}  // namespace

void require_within_precision(const Scene& scene, const Vector& q, const MeshSettings& settings) {
  const double size = meshed_size(scene.domain, outer_loop(scene, q, settings.refinement));
  const double cells = size * settings.refinement / (settings.near * settings.stretch);
  if (cells <= limits::cells_across) return;
  throw Failure(
      fmt::format("the bodies lie too far apart, or are too small for the domain: the mesh would be {:.2g} times as "
                  "wide as its cells on them, and the limit is {:.2g}",
                  cells, 1.0 * limits::cells_across),
      "run such distant bodies one at a time, bring them or the walls closer, or lower 'mesh.refinement'");
}

Mesh generate_mesh(const Scene& scene, const Vector& q, const MeshSettings& settings, const MeshNeeds& needs,
                   SizeSources extra) {
  require_within_precision(scene, q, settings);
  const Loop outer = outer_loop(scene, q, settings.refinement);
  const UnitFrame frame{outer.at(0), outer.tangent(0), meshed_size(scene.domain, outer)};
  const bool has_layers = !extra.layers.empty();
  const double growth = layer_growth / std::max(settings.fineness(), 0.7);
  const SizeField thicknesses(std::move(extra.layers), {growth, growth, infinity, infinity}, scene.domain.lattice);
  for (int attempt = 1;; ++attempt) {
    MeshedBoundary boundary =
        mesh_boundary(scene, outer, q, settings, needs, extra.cells, has_layers ? &thicknesses : nullptr);
    Mesh mesh = settings.stretch > 1 ? triangulate_stretched(scene, std::move(boundary), settings)
                                     : triangulate(scene, frame, std::move(boundary), settings.workers.get());
    if (has_layers) slice_into_layers(scene.domain, thicknesses, settings.near / settings.refinement, mesh);
    if (!needs.curved || !refine_bulges(mesh, extra.cells)) return mesh;
    if (attempt < 5) continue;
    if (is_unfolded(mesh, mesh.born, true)) return mesh;
    throw StepFailure("the mesh folds along a curved edge",
                      "lower 'mesh.near' or widen 'contact.gap'; if a rod has shortened and so bulges at its root, "
                      "give it 'section: constant-thickness'");
  }
}

SizeField usual_sizes(const Scene& scene, const Vector& q, const MeshSettings& settings, const MeshNeeds& needs) {
  return mesh_boundary(scene, outer_loop(scene, q, settings.refinement), q, settings, needs, {}).sizes;
}

double estimate_triangles(const Domain& domain, double body_length, const MeshSettings& settings) {
  const double triangle_per_square = 4 / std::sqrt(3.0);
  const double area = signed_area(domain.loops.front().points());
  double perimeter = 2 * body_length;
  for (int k = 1; k < length_of(domain.loops); ++k) perimeter += domain.loops[k].length();
  // A layer in which the size grows from `near` holds perimeter / (growth near) squares.
  const double layers = std::min(perimeter / (settings.growth * settings.near), area / square(settings.near));
  return triangle_per_square * square(settings.refinement) * (area / square(settings.far) + layers) / settings.stretch;
}

}  // namespace rodfsi
