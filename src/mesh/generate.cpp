#include "mesh/generate.h"

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>

#include "core/bytes.h"
#include "core/errors.h"
#include "core/limits.h"
#include "core/system/child.h"
#include "mesh/gmsh/gmsh_session.h"
#include "mesh/horizon.h"
#include "mesh/periodic/cut.h"
#include "mesh/quality.h"
#include "mesh/regions.h"
#include "mesh/sizing/boundary_nodes.h"

namespace rodfsi {
namespace {

/// Coordinates of size one that follow the domain, so that Gmsh's tolerances suit any units, and a case that is
/// turned or moved gets the same mesh.
class UnitFrame {
 public:
  UnitFrame(const Domain& domain, const Loop& outer)
      : origin_(outer.at(0)),
        axis_(outer.tangent(0)),
        size_(domain.is_bounded() ? domain.diameter() : outer.length() / pi) {}

  [[nodiscard]] Vec2 to_unit(const Vec2& point) const {
    return {unit_length(axis_.dot(point - origin_)), unit_length(cross(axis_, point - origin_))};
  }
  [[nodiscard]] Vec2 from_unit(double x, double y) const { return origin_ + size_ * (x * axis_ + y * perp(axis_)); }

  /// Rounded, to hide the last digits, which depend on the units.
  [[nodiscard]] double unit_length(double length) const {
    return std::ldexp(std::round(std::ldexp(length / size_, 34)), -34);
  }

 private:
  Vec2 origin_;
  Vec2 axis_;
  double size_;
};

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

bool covers_boundary(const Mesh& mesh) {
  int found = 0;
  for (const Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) found += mesh.edge_of(triangle, k) >= 0 ? 1 : 0;
  }
  return found == length_of(mesh.edges);
}

/// Adds the inner vertices and the triangles. Returns Gmsh's error, if any.
std::string fill(MeshedBoundary& boundary, const UnitFrame& frame, double jitter, GmshSession::Process process) try {
  const GmshSession session(process);
  const std::string thrown = gmsh_error_of([&] {
    gmsh::option::setNumber("Mesh.Renumber", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.RandomFactor", jitter);
    describe_boundary(boundary.mesh, frame);
    // From version 4.9 on, Gmsh's own size follows z.
    gmsh::model::mesh::setSizeCallback([&](int, int, double x, double y, auto... /*z*/) {
      return frame.unit_length(boundary.sizes(frame.from_unit(x, y)));
    });
    gmsh::model::mesh::generate(2);
    if (GmshSession::first_error().empty()) read_triangles(frame, boundary.mesh);
  });
  return thrown.empty() ? GmshSession::first_error() : thrown;
} catch (const std::logic_error&) {
  return "it left nodes out";
}

std::string fill_in_child(MeshedBoundary& boundary, const UnitFrame& frame, double jitter) {
  const ChildOutcome outcome = run_in_child(
      [&] {
        ByteWriter archive;
        archive.write(fill(boundary, frame, jitter, GmshSession::Process::forked));
        archive.write(boundary.mesh.born.vertices);
        archive.write(boundary.mesh.triangles);
        return archive.bytes;
      },
      infinity);
  if (!outcome.answer) return "its process ended early";
  ByteReader archive{*outcome.answer};
  std::string error;
  archive.read(error);
  archive.read(boundary.mesh.born.vertices);
  archive.read(boundary.mesh.triangles);
  return error;
}

Mesh triangulate(const Scene& scene, const Loop& outer, MeshedBoundary boundary, bool in_child) {
  if (scene.domain.is_periodic()) cut_open(scene.domain, boundary);
  Mesh& mesh = boundary.mesh;
  require_no_crossing(scene, mesh);
  const UnitFrame frame(scene.domain, outer);
  std::string error;
  // Gmsh shakes the nodes to break ties. The usual amount is too much for cells that are 1e-7 of the domain.
  for (const double jitter : {1e-11, 1e-14, 1e-13, 1e-15}) {
    mesh.born.vertices.resize(mesh.edges.size());
    mesh.triangles.clear();
    error =
        in_child ? fill_in_child(boundary, frame, jitter) : fill(boundary, frame, jitter, GmshSession::Process::own);
    if (error.empty() && !covers_boundary(mesh)) error = "its triangles do not fit the boundary";
    if (error.empty()) break;
  }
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

Mesh generate_mesh(const Scene& scene, const Vector& q, const MeshSettings& settings, const MeshNeeds& needs,
                   std::vector<SizeSource> extra) {
  const Loop outer = outer_loop(scene, q, settings.refinement);
  for (int attempt = 1;; ++attempt) {
    Mesh mesh = triangulate(scene, outer, mesh_boundary(scene, outer, q, settings, needs, extra), settings.in_child);
    if (!needs.curved || !refine_bulges(mesh, extra)) return mesh;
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
  return triangle_per_square * square(settings.refinement) * (area / square(settings.far) + layers);
}

}  // namespace rodfsi
