#include "fluid/sampling.h"

#include "core/threads.h"
#include "fluid/cell.h"

namespace rodfsi {

FlowSampler::FlowSampler(const Mesh& mesh, const MeshShape& shape, const Space& space)
    : space_(&space), positions_(space.node_positions(shape)), locator_(mesh, shape) {}

FlowSampler::Found FlowSampler::nearest(const Vec2& point, const Vector& flow) const {
  return with_cell_size(*space_, [&](auto nodes) {
    constexpr int count = decltype(nodes)::value;
    const Cell<count> cell(*space_, positions_, locator_.nearest_triangle(point));
    Vec2 place = cell.reference_place(point);
    const bool inside = place.minCoeff() > -1e-3 && place.sum() < 1 + 1e-3;
    if (!inside) {
      place = place.allFinite() ? Vec2(place.cwiseMax(0)) : Vec2::Zero();
      place /= std::max(place.sum(), 1.0);
    }
    const ReferencePoint reference = reference_point(space_->element, place);
    const Vec2 velocity = cell.velocities(flow) * reference.value.head<count>();
    return Found{{velocity, cell.at(reference).pressure.dot(cell.pressures(flow))}, inside};
  });
}

std::optional<FlowSample> FlowSampler::at(const Vec2& point, const Vector& flow) const {
  const Found found = nearest(point, flow);
  return found.inside ? std::optional(found.sample) : std::nullopt;
}

Vector FlowSampler::transfer(const Vector& flow, const Space& space, const MeshShape& shape) const {
  const std::vector<Vec2> positions = space.node_positions(shape);
  Vector result = Vector::Zero(space.dofs);
  for_each_index(length_of(positions), 512, [&](int node) {
    const FlowSample sample = nearest(positions[node], flow).sample;
    result.segment<2>(space.velocity_dof[node]) = sample.velocity;
    if (node < length_of(space.pressure_dof)) result[space.pressure_dof[node]] = sample.pressure;
  });
  return result;
}

FlowField flow_field(const Space& space, const MeshShape& shape, const FluidSettings& fluid, const Vector& flow) {
  FlowField field{
      .nodes_per_cell = space.nodes_per_cell, .cells = space.cells, .positions = space.node_positions(shape)};
  const std::size_t count = field.positions.size();
  field.pressure.resize(count);
  field.shear_rate.resize(count);
  std::vector<int> cells_at(count, 0);
  space.batches.for_each([&](const Batch& batch) {
    with_cell_size(space, [&](auto nodes) {
      for (int index = batch.first; index < batch.end; ++index) {
        const Cell<decltype(nodes)::value> cell(space, field.positions, index);
        const auto velocities = cell.velocities(flow);
        const Eigen::Vector3d pressures = cell.pressures(flow);
        for (int k = 0; k < nodes; ++k) {
          const int node = space.cells[index][k];
          const auto point = cell.at(space.at_nodes[k]);
          field.pressure[node] = point.pressure.dot(pressures);
          field.shear_rate[node] += shear_rate(strain_rate(velocities, point.gradient));
          ++cells_at[node];
        }
      }
    });
  });
  for (std::size_t node = 0; node < count; ++node) {
    field.velocity.emplace_back(flow.segment<2>(space.velocity_dof[node]));
    field.shear_rate[node] /= cells_at[node];
    field.viscosity.push_back(fluid.viscosity_at(field.shear_rate[node]).value);
  }
  return field;
}

FlowField cropped(const FlowField& field, const Box& box) {
  FlowField part{.nodes_per_cell = field.nodes_per_cell};
  std::vector<int> kept_as(field.positions.size(), -1);
  for (Space::CellNodes cell : field.cells) {
    Box around(field.positions[cell[0]], field.positions[cell[1]]);
    around.include(field.positions[cell[2]]);
    if (around.squared_distance(box) > 0) continue;
    for (int& node : std::span(cell).first(field.nodes_per_cell)) {
      if (kept_as[node] < 0) {
        kept_as[node] = length_of(part.positions);
        part.positions.push_back(field.positions[node]);
        part.velocity.push_back(field.velocity[node]);
        part.pressure.push_back(field.pressure[node]);
        part.shear_rate.push_back(field.shear_rate[node]);
        part.viscosity.push_back(field.viscosity[node]);
      }
      node = kept_as[node];
    }
    part.cells.push_back(cell);
  }
  return part;
}

}  // namespace rodfsi
