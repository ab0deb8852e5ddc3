#include "transport/species/relative_flow.h"
#include <Eigen/LU>

namespace rodfsi {
namespace {

/// Of the usual speed. The mesh's own errors give a solid about a tenth of this across itself.
constexpr double most_crossing = 0.01;

Vec2 in_middle(const FlowGrid& grid, const std::vector<Vec2>& nodal, int edge) {
  return grid.space.is_quadratic() ? nodal[grid.space.edge_middle[edge]]
                                   : Vec2((nodal[edge] + nodal[grid.mesh.edges[edge].next]) / 2);
}

Vec2 chord_of(const FlowGrid& grid, const CarryingFlow& flow, int edge) {
  return flow.positions[grid.mesh.edges[edge].next] - flow.positions[edge];
}

bool lets_through(const FlowStep& step, const CarryingFlow& flow, const Domain& domain, int edge) {
  // An ambient flow goes with plain walls and obstacles, and with the horizon.
  const Vec2 velocity =
      in_middle(step.grid, flow.velocity, edge) + step.background.velocity(in_middle(step.grid, flow.positions, edge));
  return is_permeable(domain, step.grid.mesh.edges[edge], chord_of(step.grid, flow, edge), velocity);
}

}  // namespace

Vec2 steady_frame(const FlowStep& step, const CarryingFlow& flow, const Scene& scene) {
  struct Solid {
    int edge;
    Vec2 normal;
    double speed;  ///< along that
  };
  const Mesh& mesh = step.grid.mesh;
  const double length = usual_length(scene);
  const std::vector<Vec2> moving = node_velocities(step, flow.positions, length);
  std::vector<Solid> solids;
  Mat2 normals = Mat2::Zero();
  Vec2 speeds = Vec2::Zero();
  double usual = 0;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const BoundaryEdge& edge = mesh.edges[k];
    if (mesh.is_seam(k) ||
        (lets_through(step, flow, scene.domain, k) && !scene.domain.boundaries[edge.boundary].obstacle_center))
      continue;
    const Vec2 normal = perp(chord_of(step.grid, flow, k)).normalized();
    solids.push_back({k, normal, normal.dot(in_middle(step.grid, moving, k))});
    normals += normal * normal.transpose();
    speeds += solids.back().speed * normal;
    usual = std::max(usual, in_middle(step.grid, moving, k).norm());
  }
  if (usual == 0) return Vec2::Zero();
  double squares = 0;
  for (const Vec2& velocity : flow.velocity) squares += velocity.squaredNorm();
  usual = std::max(usual, std::sqrt(squares / length_of(flow.velocity)));

  Vec2 frame = (normals + 1e-9 * Mat2::Identity()).inverse() * speeds;
  for (const Solid& solid : solids) {
    // A pattern of slip turns with its body, even if the outline only slides along itself.
    const int body = mesh.edges[solid.edge].body;
    const bool has_pattern = body >= 0 && !scene.outlines[body].slip.is_constant();
    const double crossing = has_pattern ? (in_middle(step.grid, moving, solid.edge) - frame).norm()
                                        : std::abs(solid.speed - solid.normal.dot(frame));
    // Nor may a body move into another ambient flow.
    const Vec2 place = in_middle(step.grid, flow.positions, solid.edge);
    const Vec2 ahead = place + length / usual * frame;
    const double gain = body < 0 ? 0 : (step.background.velocity(ahead) - step.background.velocity(place)).norm();
    if (std::max(crossing, gain) <= most_crossing * usual) continue;
    throw Failure(
        "the species have no steady state, because bodies turn, or move against each other, a wall or the ambient flow",
        "add a 'time' section, or hold the bodies");
  }
  return frame;
}

RelativeFlow flow_past(const std::vector<Vec2>& node_velocities, const FlowStep& step, const CarryingFlow& flow,
                       const Placement& at) {
  const FineMesh& mesh = *at.mesh;
  std::vector<Vec2> relative = flow.velocity;
  for (std::size_t k = 0; k < relative.size(); ++k) relative[k] -= node_velocities[k];
  RelativeFlow drift;
  drift.velocity.reserve(mesh.cells.size());
  for (int cell = 0; cell < length_of(mesh.cells); ++cell) drift.velocity.push_back(mesh.from_flow(cell, relative));
  for (const FineMesh::Side& side : mesh.sides)
    drift.is_permeable.push_back(lets_through(step, flow, *at.domain, side.of_flow));
  if (step.background.ambient.is_zero()) return drift;

  Eigen::Matrix2Xd ambient(2, mesh.nodes);
  for (int k = 0; k < mesh.nodes; ++k) ambient.col(k) = step.background.velocity(at.nodes[k]);
  for (int cell = 0; cell < length_of(mesh.cells); ++cell)
    drift.velocity[cell] += ambient(Eigen::seqN(0, Eigen::fix<2>), mesh.cells[cell].nodes);
  return drift;
}

}  // namespace rodfsi
