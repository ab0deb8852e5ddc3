#pragma once

#include "coupling/component.h"
#include "model/spatial/whole_flow.h"
#include "spatial/contact/spatial_contact.h"

namespace rodfsi {

/// What is read of a step in space besides its bodies: gaps and probes. It also finds what is wrong with those.
class SpatialMeasurements final : public Component {
 public:
  /// All arguments must outlive it. Its columns can be listed before it is attached.
  explicit SpatialMeasurements(const Model& model) : model_(&model) {}
  void attach(const SpatialMedium& medium, const SpatialContact& contact, FlowMaker make_flow) {
    medium_ = &medium;
    contact_ = &contact;
    make_flow_ = std::move(make_flow);
  }

  void observe(const Observation& end) override;
  void add_columns(Columns& columns) const override;
  [[nodiscard]] std::vector<Warning> warnings() const override;
  [[nodiscard]] std::optional<DeadEnd> dead_end() const override;

 private:
  const Model* model_;
  const SpatialMedium* medium_ = nullptr;
  const SpatialContact* contact_ = nullptr;
  FlowMaker make_flow_;

  const Observation* seen_ = nullptr;
  std::optional<Hulls::Pair> closest_;
  std::vector<SpatialFlow::Reading> at_probes_;
};

}  // namespace rodfsi
