#include "transport/polymer/memory.h"

#include "core/gauss.h"
#include "core/threads.h"
#include "core/time/lagrange.h"
#include "transport/carrying_flow.h"
#include "transport/field_error.h"

namespace rodfsi {

namespace {

Segment chord_of(const Mesh& mesh, int edge) {
  return {mesh.born.vertices[edge], mesh.born.vertices[mesh.edges[edge].next]};
}

/// Each point of a gate takes the state of the nearest point of an old one. Walls do not move with the mesh.
void carry_gates(const Mesh& from, const Vector& old, const Mesh& to, Vector& states, const Domain& domain) {
  const std::vector<int> old_edges = gate_edges(from, domain);
  for (int index = length_of(to.triangles); const int edge : gate_edges(to, domain)) {
    for (int k = 0; k < 3; ++k) {
      const Vec2 point = chord_of(to, edge).at(gauss_positions[k]);
      const auto image = [&](const Segment& chord) -> Vec2 {
        return point - to.lattice.nearest(point - chord.at(0.5));
      };
      const auto distance = [&](int other) { return chord_of(from, other).distance(image(chord_of(from, other))); };
      const auto nearest =
          std::min_element(old_edges.begin(), old_edges.end(), [&](int a, int b) { return distance(a) < distance(b); });
      const Segment chord = chord_of(from, *nearest);
      Eigen::Vector3d shares;
      lagrange_weights(gauss_positions, (chord.nearest(image(chord)) - chord.from).norm() / chord.length(),
                       {shares.data(), 3});
      states_of(states, index).col(k) =
          states_of(old, length_of(from.triangles) + static_cast<int>(nearest - old_edges.begin())) * shares;
    }
    ++index;
  }
}

}  // namespace

Eigen::Index count_states(const Mesh& mesh, const Domain& domain) {
  return 9 * (std::ssize(mesh.triangles) + std::ssize(gate_edges(mesh, domain)));
}

Symmetric state_at(const Vector& states, const FlowSampler::Place& place) {
  return states_of(states, place.cell) * Eigen::Vector3d(1 - place.place.sum(), place.place.x(), place.place.y());
}

void PolymerMemory::serialize(Archive& archive) {
  std::vector<double> unused;  // the stored format has this list
  archive.section("polymer", levels, unused);
}

void PolymerMemory::require_fit(const Mesh& mesh, const Domain& domain, Eigen::Index coordinates) const {
  const char* misfit = "its polymer does not fit the mesh";
  require_sound(levels.is_ordered() && levels.size() <= most_field_levels, misfit);
  for (const Level& level : levels)
    require_sound(level.q.size() == coordinates && level.states.size() == count_states(mesh, domain), misfit);
}

void PolymerMemory::change_mesh(const FlowGrid& from, const FlowGrid& to, const Domain& domain) {
  const int cells = length_of(to.space.cells);
  const Mat3 inverse_mass = 24 * Mat3::Identity() - Mat3::Constant(6);  // of the reference triangle
  carry_levels(levels, from, to, [&](Level& level, const MeshShape& shape, const FlowSampler& old) {
    const std::vector<Vec2> positions = to.space.node_positions(shape);
    Vector states(count_states(to.mesh, domain));
    for_each_index(cells, 256, [&](int cell) {
      Mat3 moments = Mat3::Zero();
      for (const ReferencePoint& point : to.space.fine_rule) {
        const FlowSampler::Place there = old.place_of(position_in(to.space, to.space.cells[cell], positions, point));
        moments += point.weight * state_at(level.states, there) * point.linear.transpose();
      }
      states_of(states, cell) = moments * inverse_mass;
    });
    carry_gates(from.mesh, level.states, to.mesh, states, domain);
    level.states = std::move(states);
  });
}

}  // namespace rodfsi
