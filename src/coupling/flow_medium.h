#pragma once

#include <memory>
#include <vector>

#include "core/timers.h"
#include "coupling/wet_boundary.h"
#include "fluid/mooring.h"
#include "fluid/stokes.h"
#include "mesh/motion.h"
#include "mesh/settings.h"

namespace rodfsi {

/// Stokes flow on a mesh that follows the rods. It refers to the scene and the fluid, which must outlive it.
class FlowMedium final : public Medium {
 public:
  FlowMedium(const Scene& scene, const FluidSettings& fluid, const MeshSettings& settings, double end_time,
             std::vector<Vec2> probes, Timers& timers);

  /// Starts on a new mesh around the rods at q, or on a saved one that was last placed there.
  void start(const Vector& q);
  void resume(Mesh mesh, const Vector& q);

  [[nodiscard]] const Mesh& mesh() const { return grid_->mesh; }
  [[nodiscard]] const Vector& placed_at() const { return placed_at_; }

  /// A flow that was solved at the last placing, with its nodes carried on to the rods at q.
  struct Picture {
    Mesh mesh;  ///< in that shape
    FlowField field;
  };
  [[nodiscard]] Picture picture(const Vector& q, const Vector& flow) const;

  bool place(const Vector& q, double t, std::vector<Vector>& flows) override;
  [[nodiscard]] const DofMap& free_values() const override { return grid_->conditions.free_values(); }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const override { return grid_->wet.nodes(); }
  [[nodiscard]] double resistance() const override { return fluid_->viscosity; }
  [[nodiscard]] bool is_linear() const override { return !fluid_->law; }
  [[nodiscard]] const Vector& residual(const Vector& flow) override;
  [[nodiscard]] double residual_scale(const Vector& flow) const override;
  void linearize(const Vector& flow) override;
  void tangent_times(const Vector& v, Vector& result) const override;
  [[nodiscard]] const SparseMatrix& symmetric_tangent() const override { return grid_->stokes.symmetric_tangent(); }
  [[nodiscard]] Vector diagonal_shift() const override;
  [[nodiscard]] MediumReport report(const Vector& flow) const override;

 private:
  /// Everything that lives as long as one mesh.
  struct Grid {
    Mesh mesh;
    MeshShape shape;
    MeshMotion motion;
    Space space;
    BoundaryConditions conditions;
    WetBoundary wet;
    Stokes stokes;
    Mooring mooring;

    Grid(Mesh made, const FlowMedium& medium);
  };

  [[nodiscard]] std::unique_ptr<Grid> make_grid(const Vector& q) const;
  [[nodiscard]] bool follow(const Vector& q);
  [[nodiscard]] Picture moving_picture(const Vector& q, const Vector& flow) const;
  [[nodiscard]] RestingPressure resting_pressure() const;
  [[nodiscard]] double typical_speed(const Vector& flow) const;
  [[nodiscard]] std::vector<double> rod_pressures(const Vector& flow) const;

  const Scene* scene_;
  const FluidSettings* fluid_;
  FluidSettings moving_fluid_;  ///< without the body force that the resting pressure balances
  MeshSettings settings_;
  MeshNeeds needs_;
  std::vector<Vec2> probes_;
  Timers* timers_;

  std::unique_ptr<Grid> grid_;
  Vector placed_at_;
  Stokes::Evaluation evaluation_;
};

}  // namespace rodfsi
