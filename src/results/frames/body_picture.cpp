#include "results/frames/body_picture.h"

#include <algorithm>

#include <numeric>
#include "geometry/plane/loop.h"

namespace rodfsi {
namespace {

struct OutlinePoint {
  MaterialPoint material;
  Vec2 position;

  /// In the straight reference state.
  [[nodiscard]] Vec2 reference() const { return {material.s + material.along, material.across}; }
};
using Ring = std::vector<OutlinePoint>;

/// The start or the end of the strand that a point lies on.
MaterialPoint end_of_strand(const MovingOutline& outline, const MaterialPoint& point, bool is_start) {
  const std::vector<Strand> strands = strands_of(outline.pieces);
  const Strand strand = point.across > 0 ? strands.front() : strands.back();
  return is_start ? strand.front().at(0) : strand.back().at(1);
}

std::vector<Ring> rings_of_mesh(const Scene& scene, const Mesh& mesh, bool quadratic) {
  std::vector<Ring> rings(scene.outlines.size());
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (edge.body < 0 || scene.outlines[edge.body].rim) continue;
    // The two corners of a root belong to what it grows from.
    const MovingOutline& outline = scene.outlines[edge.body];
    Ring& ring = rings[edge.body];
    ring.push_back(
        {edge.start.body == edge.body ? edge.start.material : end_of_strand(outline, edge.middle.material, true),
         mesh.born.vertices[k] - mesh.shift(k)});
    if (quadratic) ring.push_back({edge.middle.material, mesh.born.middles[k] - mesh.shift(k)});
    if (mesh.edges[edge.next].body != edge.body || (outline.is_ring && edge.next < k))
      ring.push_back(
          {end_of_strand(outline, edge.middle.material, false), mesh.born.vertices[edge.next] - mesh.shift(k)});
  }
  return rings;
}

std::vector<Ring> rings_of_outlines(const Scene& scene, const PlanarBodies& bodies, const Vector& q) {
  std::vector<Ring> rings(scene.outlines.size());
  for (int index = 0; index < length_of(rings); ++index) {
    const PlanarBody& body = *bodies[index];
    for (const MaterialPoint& point : outline_corners(scene.outlines[index], std::max(64, 2 * body.elements()), 4))
      rings[index].push_back({point, body.wet_point(point).position(q)});
  }
  return rings;
}

/// What takes each body into the cell of a periodic domain. Joined ones go together, and one that stands on a wall goes
/// with its foot, so that it does not jump as it beats.
std::vector<Vec2> shifts_into_cell(const Scene& scene, const PlanarBodies& bodies, const Vector& q) {
  std::vector<Vec2> shifts(bodies.size(), Vec2::Zero());
  if (!scene.domain.is_periodic()) return shifts;
  std::vector<int> leader(bodies.size());
  std::iota(leader.begin(), leader.end(), 0);
  for (int k = 0; k < length_of(bodies); ++k) {
    for (const Root& root : scene.outlines[k].roots) {
      if (root.host >= 0) std::replace(leader.begin(), leader.end(), +leader[k], +leader[root.host]);
    }
  }
  for (int k = 0; k < length_of(bodies); ++k) {
    const std::vector<Root>& roots = scene.outlines[leader[k]].roots;
    shifts[k] = -scene.domain.lattice.shift_of(roots.empty() ? bodies[leader[k]]->center(q) : roots.front().foot);
  }
  return shifts;
}

/// Zips the two sides of an outline together from one end to the other. In the reference state every outline is
/// monotone along the body.
void fill(const Ring& ring, int first_point, std::vector<std::array<int, 3>>& triangles) {
  const int count = length_of(ring);
  const auto at = [&](int k) { return ring[(k + count) % count].reference(); };
  const auto x_order = [](const OutlinePoint& a, const OutlinePoint& b) {
    return a.reference().x() < b.reference().x();
  };
  int upper = static_cast<int>(std::min_element(ring.begin(), ring.end(), x_order) - ring.begin());
  int lower = upper;
  // Where a side runs straight across the body, both sides go in to the neck before either leaves it.
  const auto urgency = [&](int from, int to) {
    return std::pair(at(to).x(), std::abs(at(to).y()) - std::abs(at(from).y()) > 0);
  };
  while (upper - lower < count - 1) {
    const bool go_upper = urgency(upper, upper + 1) <= urgency(lower, lower - 1);
    const int next = go_upper ? upper + 1 : lower - 1;
    if (cross(at(next) - at(lower), at(upper) - at(lower)) != 0) {
      triangles.push_back(
          {first_point + (lower + count) % count, first_point + (next + count) % count, first_point + upper % count});
    }
    (go_upper ? upper : lower) = next;
  }
}

}  // namespace

std::vector<MaterialPoint> outline_corners(const MovingOutline& outline, double per_length, double per_radian) {
  std::vector<MaterialPoint> corners;
  for (const Strand strand : strands_of(outline.pieces)) {
    for (const OutlinePiece& piece : strand) {
      const bool is_straight = outline.rim && piece.turning == 0;
      const int parts = std::max({1, is_straight ? 1 : round_up(per_length * piece.length / outline.length),
                                  round_up(per_radian * piece.turning)});
      const std::vector<double> fractions = piece.fractions(parts);
      for (int k = 0; k + 1 < length_of(fractions); ++k) corners.push_back(piece.node(fractions[k]));
    }
    if (!outline.roots.empty() || outline.is_ring) corners.push_back(strand.back().at(1));
  }
  return corners;
}

BodyPicture body_picture(const Scene& scene, const PlanarBodies& bodies, const ShownBodies& state,
                         const std::optional<FlowPicture>& flow) {
  const Vector& q = state.q;
  const std::vector<Ring> rings = flow && !flow->mesh.edges.empty()
                                      ? rings_of_mesh(scene, flow->mesh, flow->field.nodes_per_cell == 6)
                                      : rings_of_outlines(scene, bodies, q);
  const std::vector<Vec2> shifts = shifts_into_cell(scene, bodies, q);
  BodyPicture picture{.variables = variable_names({bodies.begin(), bodies.end()})};
  for (int body = 0; body < length_of(rings) && !bodies[body]->is_rigid(); ++body) {
    fill(rings[body], length_of(picture.points), picture.triangles);
    const std::vector<int> places = places_of_variables(*bodies[body], picture.variables);
    std::vector<double> arc_lengths;
    for (const OutlinePoint& point : rings[body]) arc_lengths.push_back(point.material.s);
    std::vector<SectionState> sections = state.sections(*bodies[body], arc_lengths);
    for (int k = 0; const OutlinePoint& point : rings[body]) {
      SectionState& section = sections[k++];
      const std::vector<double> own = std::exchange(section.variables, {});
      for (const int place : places) section.variables.push_back(place < 0 ? 0 : own[place]);
      picture.points.push_back({body, point.material.s, point.position + shifts[body], std::move(section)});
    }
  }
  return picture;
}

BodyPicture rigid_picture(const Scene& scene, const PlanarBodies& bodies, const Vector& q) {
  const std::vector<Vec2> shifts = shifts_into_cell(scene, bodies, q);
  BodyPicture picture{.is_rigid = true};
  for (int index = 0, number = 0; index < length_of(bodies); ++index) {
    if (!bodies[index]->is_rigid()) continue;
    const int first = length_of(picture.points);
    std::vector<Vec2> polygon;
    for (const MaterialPoint& corner : outline_corners(scene.outlines[index], 32, 8)) {
      polygon.emplace_back(corner.along, corner.across);
      picture.points.push_back({number, std::atan2(corner.across, corner.along),
                                bodies[index]->wet_point(corner).position(q) + shifts[index]});
    }
    for (const auto& [a, b, c] : triangles_of(polygon)) picture.triangles.push_back({first + a, first + b, first + c});
    ++number;
  }
  return picture;
}

}  // namespace rodfsi
