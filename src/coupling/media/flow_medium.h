#pragma once

#include <memory>
#include <vector>

#include "coupling/media/ring_sources.h"
#include "coupling/media/surface_flow.h"
#include "coupling/media/wet_boundary.h"
#include "fluid/mooring.h"
#include "fluid/stokes.h"
#include "mesh/motion.h"

namespace rodfsi {

[[nodiscard]] MediumChoice stokes_flow(double viscosity_at_rest);

/// Stokes flow on a mesh that follows the bodies.
class FlowMedium final : public Medium {
 public:
  explicit FlowMedium(const MediumContext& context);

  void serialize(Archive& archive) override;
  void start(const Vector& q) override;
  bool place(const Vector& q, double t, std::vector<Vector>& flows) override;
  void keep_areas(const Stage& stage) override;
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
  [[nodiscard]] std::optional<FlowGrid> grid() const override { return grid_->view(); }
  [[nodiscard]] std::optional<FlowStep> step(const Vector& flow, const Stride& stride) const override {
    return FlowStep{grid_->view(), flow, background(), stride};
  }
  [[nodiscard]] Vec2 buoyancy() const override { return -hydrostatic_gradient(*scene_, *fluid_); }
  [[nodiscard]] std::optional<int> triangles() const override { return length_of(grid_->mesh.triangles); }
  [[nodiscard]] std::optional<FlowPicture> picture(const Vector& q, const Vector& flow, Moment moment) const override;

 private:
  /// Everything that lives as long as one mesh.
  struct Grid {
    Mesh mesh;
    MeshShape shape;
    MeshMotion motion;
    Space space;
    BoundaryConditions conditions;
    WetBoundary wet;
    SurfaceFlow surface;
    RingSources rings;
    Stokes stokes;
    Mooring mooring;
    std::vector<Vector> fluxes;  ///< along each period

    Grid(Mesh made, const FlowMedium& medium);
    [[nodiscard]] FlowGrid view() const { return {mesh, shape, space, motion}; }
  };

  [[nodiscard]] std::unique_ptr<Grid> make_grid(const Vector& q) const;
  [[nodiscard]] std::unique_ptr<Grid> next_grid(const Vector& q);
  [[nodiscard]] bool follow(const Vector& q);
  [[nodiscard]] FlowPicture moving_picture(const Vector& q, const Vector& flow) const;
  [[nodiscard]] FlowField true_field(const Space& space, const MeshShape& shape, Vector flow) const;
  [[nodiscard]] RestingPressure resting_pressure() const;
  [[nodiscard]] Background background() const { return {resting_pressure(), ambient_, time_}; }
  void add_footprints(std::vector<BoundaryTotals>& totals) const;
  [[nodiscard]] double typical_speed(const Vector& flow) const;
  [[nodiscard]] std::vector<double> body_pressures(const Vector& flow) const;

  const Scene* scene_;
  const Bodies* bodies_;
  const Passengers* passengers_;
  const FluidSettings* fluid_;
  FluidSettings moving_fluid_;  ///< without the body force that the resting pressure balances
  Ambient ambient_;
  MeshSettings settings_;
  MeshNeeds needs_;
  std::vector<int> free_periods_;
  Timers* timers_;

  std::optional<Mesh> loaded_;  ///< until the start
  std::unique_ptr<Grid> grid_;
  Vector placed_at_;
  double time_ = 0;
  int first_meshes_ = 1;  ///< that have been made of the first shape
  Stokes::Evaluation evaluation_;
};

}  // namespace rodfsi
