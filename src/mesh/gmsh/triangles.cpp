#include "mesh/gmsh/triangles.h"

#include <gmsh.h>

#include <algorithm>
#include <csignal>
#include <map>
#include <span>
#include <stdexcept>
#include <utility>

#include "core/bytes.h"
#include "core/errors.h"
#include "core/system/process_pool.h"
#include "core/threads.h"
#include "mesh/gmsh/gmsh_session.h"
#include "mesh/regions.h"
#include "mesh/slabs.h"

namespace rodfsi {
namespace {

/// Gmsh takes one thread, slows down on a long boundary, and fails on that of a thousand cilia.
constexpr int most_edges_of_whole = 6000;
constexpr int most_edges_of_slab = 1500;
constexpr const char* meshing_job = "mesh";

/// Each contour is one curve that comes with its mesh, and each region a surface. Vertex k has the tag k + 1.
void describe_boundary(const Mesh& mesh, const UnitFrame& frame) {
  constexpr int two_node_line = 1;
  const Contours contours(mesh);
  std::map<int, std::vector<int>> surfaces;
  for (int contour = 0; contour < contours.count(); ++contour) {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<std::size_t> ends;
    for (int k = contours.starts[contour]; k < contours.starts[contour + 1]; ++k) {
      const Vec2 point = frame.to_unit(mesh.born.vertices[k]);
      tags.push_back(k + 1);
      coordinates.insert(coordinates.end(), {point.x(), point.y(), 0});
      ends.insert(ends.end(), {tags.back(), static_cast<std::size_t>(mesh.edges[k].next + 1)});
    }
    const int curve = gmsh::model::addDiscreteEntity(1);
    gmsh::model::mesh::addNodes(1, curve, tags, coordinates);
    gmsh::model::mesh::addElementsByType(curve, two_node_line, {}, ends);
    std::vector<int>& loops = surfaces[contours.regions[contour]];
    loops.insert(contours.regions[contour] == contour ? loops.begin() : loops.end(),
                 gmsh::model::geo::addCurveLoop({curve}));
  }
  for (const auto& [outer, loops] : surfaces) gmsh::model::geo::addPlaneSurface(loops);
  gmsh::model::geo::synchronize();
}

void read_triangles(const UnitFrame& frame, Mesh& mesh) {
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  std::vector<int> vertex_of;
  const auto name = [&](std::size_t tag, int vertex) {
    vertex_of.resize(std::max(vertex_of.size(), tag + 1), -1);
    vertex_of[tag] = vertex;
  };
  for (int k = 0; k < length_of(mesh.edges); ++k) name(k + 1, k);
  gmsh::model::mesh::getNodes(tags, coordinates, unused, 2, -1, false, false);
  for (std::size_t k = 0; k < tags.size(); ++k) {
    name(tags[k], length_of(mesh.born.vertices));
    mesh.born.vertices.push_back(frame.from_unit(coordinates[3 * k], coordinates[3 * k + 1]));
  }

  constexpr int three_node_triangle = 2;
  std::vector<std::size_t> elements;
  std::vector<std::size_t> corners;
  gmsh::model::mesh::getElementsByType(three_node_triangle, elements, corners);
  for (std::size_t k = 0; k < corners.size(); k += 3) {
    Triangle triangle{vertex_of.at(corners[k]), vertex_of.at(corners[k + 1]), vertex_of.at(corners[k + 2])};
    const auto at = [&](int corner) { return mesh.born.vertices.at(triangle[corner]); };
    if (cross(at(1) - at(0), at(2) - at(0)) < 0) std::swap(triangle[1], triangle[2]);
    mesh.triangles.push_back(triangle);
  }
}

bool covers_boundary(const Mesh& mesh) {
  int found = 0;
  for (const Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) found += mesh.edge_of(triangle, k) >= 0 ? 1 : 0;
  }
  return found == length_of(mesh.edges);
}

std::string try_to_fill(Slab& slab, const SizeField& sizes, double jitter) try {
  const UnitFrame& frame = slab.frame;
  const GmshSession session;
  const std::string thrown = gmsh_error_of([&] {
    gmsh::option::setNumber("Mesh.Renumber", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.RandomFactor", jitter);
    describe_boundary(slab.mesh, frame);
    // From version 4.9 on, Gmsh's own size follows z.
    gmsh::model::mesh::setSizeCallback(
        [&](int, int, double x, double y, auto... /*z*/) { return frame.unit_length(sizes(frame.from_unit(x, y))); });
    gmsh::model::mesh::generate(2);
    if (GmshSession::first_error().empty()) read_triangles(frame, slab.mesh);
  });
  return thrown.empty() ? GmshSession::first_error() : thrown;
} catch (const std::logic_error&) {
  return "it left nodes out";
}

std::string fill(Slab& slab, const SizeField& sizes) {
  std::string error;
  // Gmsh shakes the nodes to break ties. The usual amount is too much for cells that are 1e-7 of the domain.
  for (const double jitter : {1e-11, 1e-14, 1e-13, 1e-15}) {
    slab.mesh.born.vertices.resize(slab.mesh.edges.size());
    slab.mesh.triangles.clear();
    error = try_to_fill(slab, sizes, jitter);
    if (error.empty() && !covers_boundary(slab.mesh)) error = "its triangles do not fit the boundary";
    if (error.empty()) break;
  }
  return error;
}

/// The slabs that one process fills.
using Share = std::span<Slab>;

std::string fill(Share share, const SizeField& sizes) {
  for (Slab& slab : share) {
    if (std::string error = fill(slab, sizes); !error.empty()) return error;
  }
  return {};
}

std::string take_from(const ProcessPool::Outcome& outcome, Share share) {
  // A shorter step would get past that, and so let chance change the results.
  if (outcome.signal == SIGKILL) throw ResourceFailure("the process that meshes was killed", "free some memory");
  if (!outcome.answer) return "its process ended early";
  ByteReader answer{*outcome.answer};
  std::string error;
  answer.read(error);
  for (Slab& slab : share) answer.read(slab.mesh.born.vertices, slab.mesh.triangles);
  return error;
}

/// Gmsh has one model to a process, so each further thread's share goes to a worker.
std::string fill_side_by_side(std::vector<Slab>& slabs, const SizeField& sizes, ProcessPool* workers) {
  const int count = std::min(thread_count(), length_of(slabs));
  const auto share = [&](int k) {
    return Share(slabs.begin() + k * length_of(slabs) / count, slabs.begin() + (k + 1) * length_of(slabs) / count);
  };
  ProcessPool own;
  ProcessPool& pool = workers != nullptr ? *workers : own;
  int given = 0;
  try {
    const int to_give = workers != nullptr ? count : count - 1;
    pool.reserve(to_give);
    while (pool.next()) {  // of a mesh that an error has cut short
    }
    for (const std::string field = to_give > 0 ? sizes.to_bytes() : ""; given < to_give; ++given)
      pool.start(given, meshing_job, field + encoded(std::vector(share(given).begin(), share(given).end())));
  } catch (const ResourceFailure&) {
    if (workers != nullptr) throw;
  }
  std::string error;
  for (int k = given; k < count && error.empty(); ++k) error = fill(share(k), sizes);
  while (const std::optional<ProcessPool::Outcome> outcome = pool.next()) {
    if (error.empty()) error = take_from(*outcome, share(outcome->task));
  }
  return error;
}

void add_slab(const Slab& slab, Mesh& mesh) {
  std::vector<int> vertices = slab.vertices;
  for (std::size_t k = vertices.size(); k < slab.mesh.born.vertices.size(); ++k) {
    vertices.push_back(length_of(mesh.born.vertices));
    mesh.born.vertices.push_back(slab.mesh.born.vertices[k]);
  }
  for (const Triangle& t : slab.mesh.triangles)
    mesh.triangles.push_back({vertices[t[0]], vertices[t[1]], vertices[t[2]]});
}

}  // namespace

std::string fill_with_triangles(MeshedBoundary& boundary, const UnitFrame& frame, ProcessPool* workers) {
  Mesh& mesh = boundary.mesh;
  const auto fill_in_slabs = [&](int most_edges) {
    mesh.born.vertices.resize(mesh.edges.size());
    std::vector<Slab> slabs = cut_into_slabs(as_slab(mesh, frame), boundary.sizes, most_edges, mesh.born.vertices);
    std::string error = fill_side_by_side(slabs, boundary.sizes, workers);
    for (std::size_t k = 0; k < slabs.size() && error.empty(); ++k) add_slab(slabs[k], mesh);
    return error;
  };
  if (length_of(mesh.edges) > most_edges_of_whole && fill_in_slabs(most_edges_of_slab).empty()) return {};
  return fill_in_slabs(length_of(mesh.edges));
}

void add_meshing_job(Jobs& jobs) {
  jobs[meshing_job] = [](ByteReader& request) {
    const SizeField sizes = SizeField::read(request);
    std::vector<Slab> slabs;
    request.read(slabs);
    std::string answer = encoded(fill(slabs, sizes));
    for (const Slab& slab : slabs) answer += encoded(slab.mesh.born.vertices, slab.mesh.triangles);
    return answer;
  };
}

}  // namespace rodfsi
