#pragma once

#include <memory>
#include <vector>

#include "fluid/null_space.h"
#include "fluid/stokes.h"
#include "media/flow/adaptation.h"
#include "media/flow/formula_sizes.h"
#include "media/flow/ring_sources.h"
#include "media/flow/surface_flow.h"
#include "media/flow/wet_boundary.h"
#include "mesh/motion.h"

namespace rodfsi {

/// Both are typical values.
[[nodiscard]] MediumChoice stokes_flow(double viscosity, double permeability = infinity);

/// Stokes flow on a mesh that follows the bodies.
class FlowMedium final : public PlanarMedium {
 public:
  explicit FlowMedium(const MediumContext& context);

  void serialize(Archive& archive) override;
  void start(const Vector& q) override;
  bool place(const Vector& q, Instant t, Vector& flow) override;
  void shift(const Vector& q, Instant t) override;
  void expect(const Stage& stage, const Vector& velocity) override;
  [[nodiscard]] bool has_settled() override;
  [[nodiscard]] bool retreat() override;
  [[nodiscard]] bool needs_new_nodes(const Vector& flow) override;
  [[nodiscard]] const DofMap& free_values() const override { return grid_->conditions.free_values(); }
  [[nodiscard]] const std::vector<WetNode>& wet_nodes() const override { return grid_->wet.nodes(); }
  [[nodiscard]] double resistance() const override { return fluid_->viscosity; }
  [[nodiscard]] bool is_linear() const override { return !fluid_->depends_on_rate() && stress_ == nullptr; }
  [[nodiscard]] const Vector& residual(const Vector& flow) override;
  [[nodiscard]] double residual_scale(const Vector& flow) const override;
  void linearize(const Vector& flow) override;
  void tangent_times(const Vector& v, Vector& result) const override;
  [[nodiscard]] const SparseMatrix& tangent_matrix() const override;
  [[nodiscard]] Vector diagonal_shift() const override;
  [[nodiscard]] MediumPowers powers(const Vector& flow) const override;
  [[nodiscard]] FlowReport report(const Vector& flow) const override;
  [[nodiscard]] std::optional<FlowGrid> grid() const override { return grid_->view(); }
  [[nodiscard]] std::optional<Background> background() const override { return left_out(); }
  [[nodiscard]] std::unique_ptr<PointFlow> point_flow(const Vector& q, const Vector& flow) const override;
  [[nodiscard]] std::optional<FlowPicture> picture(const Vector& q, const Vector& flow,
                                                   FrameTime moment) const override;

  [[nodiscard]] const Mesh& mesh() const { return grid_->mesh; }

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
    NullSpaceConstraint null_space;
    std::vector<Vector> fluxes;  ///< along each period
    bool has_features;           ///< of the formulas, off which its small cells may move
    bool falls_short = false;

    Grid(Mesh made, const FlowMedium& medium);
    [[nodiscard]] FlowGrid view() const { return {mesh, shape, space, motion}; }
  };

  [[nodiscard]] std::unique_ptr<Grid> make_grid(const Vector& q, SizeSources sources = {}) const;
  [[nodiscard]] std::unique_ptr<Grid> other_first_grid(const Vector& q, Instant t);
  [[nodiscard]] std::unique_ptr<Grid> next_grid(const Vector& q, Instant t);
  [[nodiscard]] SizeSources sources_of_solution(const Vector& q);
  [[nodiscard]] bool is_outrun(Instant t) const;
  [[nodiscard]] bool follow(const Vector& q);
  void set_up(const Vector& q, Instant t);
  [[nodiscard]] FlowPicture moving_picture(const Vector& q, const Vector& flow, Instant t) const;
  [[nodiscard]] FlowField true_field(const Space& space, const MeshShape& shape, Vector flow, Instant t) const;
  [[nodiscard]] RestingPressure resting_pressure() const;
  [[nodiscard]] Background left_out() const { return {resting_pressure(), ambient_, time_}; }
  void add_footprints(std::vector<BoundaryTotals>& totals) const;
  [[nodiscard]] double typical_speed(const Vector& flow) const;
  [[nodiscard]] std::vector<double> body_pressures(const Vector& flow) const;

  const Scene* scene_;
  const PlanarBodies* bodies_;
  const TransportedFields* fields_;
  CarriedStress* stress_ = nullptr;  ///< of one of those
  const FluidSettings* fluid_;
  FluidSettings moving_fluid_;  ///< without the body force that the resting pressure balances
  Ambient ambient_;
  MeshSettings settings_;
  MeshNeeds needs_;
  FormulaSizes formula_sizes_;
  Adaptation adaptation_;
  std::vector<int> free_periods_;
  Timers* timers_;

  std::optional<Mesh> loaded_;  ///< until the start
  std::unique_ptr<Grid> grid_;
  Vector placed_at_;
  Instant time_;
  Adaptation::Phase phase_ = Adaptation::Phase::steady;
  int first_meshes_ = 1;  ///< that have been made of the first shape
  Stokes::Evaluation evaluation_;
  double speed_of_stress_ = 0;  ///< that the carried stress would cause across a cell, if nothing balanced it
};

}  // namespace rodfsi
