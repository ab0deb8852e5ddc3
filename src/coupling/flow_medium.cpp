#include "coupling/flow_medium.h"

#include <utility>

#include "mesh/generate.h"
#include "mesh/quality.h"

namespace rodfsi {

FlowMedium::Grid::Grid(Mesh made, const Scene& scene, const FluidSettings& fluid)
    : mesh(std::move(made)),
      shape(mesh.born),
      motion(mesh, scene.rods),
      space(mesh, fluid.element, scene.domain.is_closed()),
      conditions(scene, mesh, space, fluid.viscosity),
      stokes(space, fluid) {}

FlowMedium::FlowMedium(const Scene& scene, const FluidSettings& fluid, const MeshSettings& settings, double end_time,
                       std::vector<Vec2> probes, Timers& timers)
    : scene_(&scene),
      fluid_(&fluid),
      settings_(settings),
      needs_{fluid.element == Element::p2_p1, end_time},
      probes_(std::move(probes)),
      timers_(&timers) {}

std::unique_ptr<FlowMedium::Grid> FlowMedium::make_grid(const Vector& q) const {
  const auto timer = timers_->time("meshing");
  return std::make_unique<Grid>(generate_mesh(*scene_, q, settings_, needs_), *scene_, *fluid_);
}

void FlowMedium::start(const Vector& q) {
  grid_ = make_grid(q);
  placed_at_ = q;
}

void FlowMedium::resume(Mesh mesh, const Vector& q) {
  grid_ = std::make_unique<Grid>(std::move(mesh), *scene_, *fluid_);
  grid_->shape = grid_->motion.shape(q);
  placed_at_ = q;
}

/// Moves the mesh to q if it stays good enough.
bool FlowMedium::follow(const Vector& q) {
  if (q == placed_at_) return true;
  if (settings_.remesh == Remesh::every_step) return false;
  const auto timer = timers_->time("mesh_motion");
  MeshShape moved = grid_->motion.shape(q);
  if (!is_fit_for_use(grid_->mesh, moved, needs_.curved)) return false;
  grid_->shape = std::move(moved);
  return true;
}

bool FlowMedium::place(const Vector& q, double t, std::vector<Vector>& flows) {
  const bool remeshed = !follow(q);
  if (remeshed) {
    std::unique_ptr<Grid> fresh = make_grid(q);
    const auto timer = timers_->time("meshing");
    if (!flows.empty()) {
      flows = {
          FlowSampler(grid_->mesh, grid_->shape, grid_->space).transfer(flows.front(), fresh->space, fresh->shape)};
    }
    grid_ = std::move(fresh);
  }
  placed_at_ = q;
  const auto timer = timers_->time("assembly");
  grid_->conditions.set_time(t);
  grid_->stokes.place(grid_->space.node_positions(grid_->shape), t, grid_->conditions.load(t));
  return remeshed;
}

const Vector& FlowMedium::residual(const Vector& flow) {
  const auto timer = timers_->time("assembly");
  grid_->stokes.evaluate(flow, evaluation_);
  return evaluation_.residual;
}

double FlowMedium::residual_scale(const Vector& flow) const {
  double squared_speed = 0;
  for (const int dof : grid_->space.velocity_dof) squared_speed += flow.segment<2>(dof).squaredNorm();
  const double thinning = std::min(evaluation_.least_viscosity / fluid_->viscosity, 1.0);
  return thinning * std::sqrt(squared_speed / length_of(grid_->space.velocity_dof));
}

void FlowMedium::linearize(const Vector& flow) {
  const auto timer = timers_->time("assembly");
  grid_->stokes.linearize(flow);
}

Vector FlowMedium::definiteness() const {
  const DofMap& map = free_values();
  Vector signs = Vector::Zero(map.unknowns);
  for (const int dof : grid_->space.pressure_dof) signs[map.unknown[dof]] = -1;
  if (grid_->space.multiplier_dof >= 0) signs[map.unknown[grid_->space.multiplier_dof]] = 1;
  return signs;
}

MediumReport FlowMedium::report(const Vector& flow) const {
  MediumReport result{.dissipation = evaluation_.dissipation,
                      .pressure_power = evaluation_.pressure_power,
                      .input_power = evaluation_.residual.dot(free_values().offset) + grid_->stokes.load().dot(flow),
                      .boundaries = grid_->conditions.totals(flow, evaluation_.residual)};
  if (probes_.empty()) return result;
  const FlowSampler sampler(grid_->mesh, grid_->shape, grid_->space);
  for (const Vec2& probe : probes_) result.probes.push_back(sampler.at(probe, flow));
  return result;
}

FlowMedium::Picture FlowMedium::picture(const Vector& q, const Vector& flow) const {
  Mesh moved{grid_->motion.shape(q), grid_->mesh.triangles, grid_->mesh.edges};
  if (!is_unfolded(moved, moved.born, needs_.curved)) {
    try {
      const std::unique_ptr<Grid> fresh = make_grid(q);
      const Vector carried =
          FlowSampler(grid_->mesh, grid_->shape, grid_->space).transfer(flow, fresh->space, fresh->shape);
      return {fresh->mesh, flow_field(fresh->space, fresh->shape, *fluid_, carried)};
    } catch (const Failure&) {
      // A picture must not end a run, so it shows the folded cells.
    }
  }
  FlowField field = flow_field(grid_->space, moved.born, *fluid_, flow);
  return {std::move(moved), std::move(field)};
}

}  // namespace rodfsi
