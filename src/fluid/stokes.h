#pragma once

#include <optional>

#include "fluid/stokes_assembler.h"

namespace rodfsi {

/// The discrete Stokes equations for all nodal values, before any constraint; see StokesAssembler. In a closed domain a
/// multiplier spreads any mismatch of the fluxes evenly and keeps the mean pressure zero.
class Stokes {
 public:
  struct Evaluation : FlowTotals {
    Vector residual;
  };

  /// The arguments must outlive it.
  Stokes(const Mesh& mesh, const Space& space, const FluidSettings& fluid);

  /// Sets the nodes' positions, the time, and the nodal forces on the boundary. The uniform strain rate of an ambient
  /// flow matters only if the viscosity depends on the whole one.
  void place(std::vector<Vec2> positions, Instant t, Vector boundary_load, const Mat2& ambient_strain = Mat2::Zero());

  /// After a placing. A load on a pressure's value is a sink of fluid.
  void add_load(const Vector& more) { load_ += more; }
  /// After a placing: the flow times each of these is held at zero, by the space's multipliers of the flux.
  void hold(std::vector<Vector> fluxes) { held_ = std::move(fluxes); }

  [[nodiscard]] const std::vector<Vec2>& positions() const { return positions_; }
  /// The nodal forces on the fluid, from the boundary and the body force.
  [[nodiscard]] const Vector& load() const { return load_; }
  /// Whether a gradient in the body force would drive a false flow, as it does with linear elements.
  [[nodiscard]] bool may_stir() const { return may_stir_; }

  void evaluate(const Vector& flow, Evaluation& result);
  void linearize(const Vector& flow);
  void tangent_times(const Vector& v, Vector& result) const;

  /// The tangent, or all of it that is symmetric, with any further viscosity.
  [[nodiscard]] const SparseMatrix& tangent_matrix(const AddedViscosity& viscosity = {});

 private:
  void add_multipliers(const Vector& flow, Vector& result) const;

  const Mesh* mesh_;
  const Space* space_;
  const FluidSettings* fluid_;
  std::unique_ptr<StokesAssembler> assembler_;
  std::vector<Vec2> positions_;
  Instant time_;
  Vector load_;
  bool may_stir_ = false;
  Vector vertex_areas_;
  std::vector<Vector> held_;

  SparseMatrix tangent_;
  SparseMatrix stiffened_;
  bool tangent_is_current_ = false;
};

}  // namespace rodfsi
