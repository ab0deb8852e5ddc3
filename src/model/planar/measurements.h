#pragma once

#include "model/model.h"
#include "model/planar/contact.h"

namespace rodfsi {

/// The true flow at some points; nothing outside the fluid. The medium must have a flow.
[[nodiscard]] std::vector<std::optional<FlowSample>> sample_flow(const PlanarMedium& medium, const Vector& q,
                                                                 const Vector& flow, const std::vector<Vec2>& points);

/// What is read of a planar step besides its bodies: gaps, the loads and fluxes on boundaries, and the probes. It also
/// finds what is wrong with those.
class Measurements final : public Component {
 public:
  /// All arguments must outlive it. Its columns can be listed before it is attached.
  explicit Measurements(const Model& model) : model_(&model) {}
  void attach(const RunContext& run, const Contact& contact) {
    run_ = &run;
    contact_ = &contact;
  }

  void observe(const Observation& end) override;
  [[nodiscard]] StepReport attempt(const Observation& end) override;
  void add_columns(Columns& columns) const override;
  [[nodiscard]] std::vector<Warning> warnings() const override;
  [[nodiscard]] std::optional<DeadEnd> dead_end() const override;

 private:
  [[nodiscard]] bool is_within(double gap) const { return closest_ && closest_->distance < gap; }
  [[nodiscard]] bool is_in_contact() const { return model_->contact.enabled && is_within(model_->contact.gap); }
  [[nodiscard]] std::vector<Wrench> loads_on_obstacles(const Rates& rates) const;
  void add_boundary_columns(Columns& columns) const;
  void add_probe_columns(Columns& columns) const;

  const Model* model_;
  const RunContext* run_ = nullptr;
  const Contact* contact_ = nullptr;
  const Observation* seen_ = nullptr;
  std::optional<Surfaces::Pair> closest_;
  FlowReport flow_;
  std::vector<Wrench> on_obstacles_;  ///< from the bodies, by boundary; none at the start
  std::vector<std::optional<FlowSample>> at_probes_;
};

}  // namespace rodfsi
