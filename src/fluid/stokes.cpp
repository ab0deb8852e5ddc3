#include "fluid/stokes.h"

#include <algorithm>

#include "fluid/force_loads.h"

namespace rodfsi {

Stokes::Stokes(const Mesh& mesh, const Space& space, const FluidSettings& fluid)
    : mesh_(&mesh), space_(&space), fluid_(&fluid) {
  const bool feels_ambient_strain = fluid.depends_on_rate() && !fluid.ambient.is_constant();
  assembler_ = fluid.uses_kernels && !feels_ambient_strain ? kernel_assembler(space, fluid)
                                                           : dealii_assembler(mesh, space, fluid);
}

void Stokes::place(std::vector<Vec2> positions, Instant t, Vector boundary_load, const Mat2& ambient_strain) {
  const bool has_aged = std::exchange(time_, t) != t && fluid_->formula && fluid_->formula->formula.uses_time();
  if (has_aged || positions != positions_) tangent_is_current_ = false;
  positions_ = std::move(positions);
  assembler_->place(positions_, t, ambient_strain);
  load_ = std::move(boundary_load);
  if (fluid_->body_force.is_zero() && space_->multiplier_dof < 0) return;
  StokesAssembler::Loads loads = assembler_->loads();
  const bool is_robust = loads.force_varies && space_->is_quadratic();
  load_ += is_robust ? pressure_robust_loads(*mesh_, *space_, positions_, fluid_->body_force, t) : loads.forces;
  vertex_areas_ = std::move(loads.vertex_areas);
  may_stir_ = loads.force_varies && !is_robust;
}

void Stokes::evaluate(const Vector& flow, Evaluation& result) {
  result.residual = -load_;
  static_cast<FlowTotals&>(result) = assembler_->add_residual(flow, result.residual);
  add_multipliers(flow, result.residual);
}

void Stokes::add_multipliers(const Vector& flow, Vector& result) const {
  if (const int multiplier = space_->multiplier_dof; multiplier >= 0) {
    result += flow[multiplier] * vertex_areas_;
    result[multiplier] = vertex_areas_.dot(flow);
  }
  for (int k = 0; k < length_of(held_); ++k) {
    result += flow[space_->flux_dof + k] * held_[k];
    result[space_->flux_dof + k] = held_[k].dot(flow);
  }
}

void Stokes::tangent_times(const Vector& v, Vector& result) const {
  multiply(tangent_, v, result);
  assembler_->add_remainder_times(v, result);
}

const SparseMatrix& Stokes::tangent_matrix(const AddedViscosity& viscosity) {
  if (!viscosity) return tangent_;
  stiffened_ = tangent_;
  assembler_->add_viscosity(viscosity, stiffened_);
  return stiffened_;
}

void Stokes::linearize(const Vector& flow) {
  if (tangent_is_current_) return;
  // Not before it is needed: by then the mesh before this one has given back its memory.
  if (tangent_.rows() == 0) {
    tangent_.resize(space_->dofs, space_->dofs);
    tangent_.resizeNonZeros(length_of(space_->columns));
    std::ranges::copy(space_->row_starts, tangent_.outerIndexPtr());
    std::ranges::copy(space_->columns, tangent_.innerIndexPtr());
  }
  clear_values(tangent_);
  assembler_->add_tangent(flow, tangent_);
  const auto add_multiplier = [&](int dof, const Vector& weights) {
    for (SparseMatrix::InnerIterator entry(tangent_, dof); entry; ++entry)
      entry.valueRef() = tangent_.coeffRef(entry.index(), dof) = weights[entry.index()];
  };
  if (space_->multiplier_dof >= 0) add_multiplier(space_->multiplier_dof, vertex_areas_);
  for (int k = 0; k < length_of(held_); ++k) add_multiplier(space_->flux_dof + k, held_[k]);
  tangent_is_current_ = !fluid_->depends_on_rate();
}

}  // namespace rodfsi
