// A carried field that the program does not know, added as docs/architecture.md says.
#include "case/case.h"
#include "model/planar/planar_run.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

/// How long the fluid has been there, at every nodal value.
class Age final : public TransportedField {
 public:
  void start(const Observation& /*now*/) override {
    if (values_.size() == 0) values_.setZero(grid().space.dofs);
    tried_ = values_;
  }
  StepReport attempt(const Observation& end) override {
    EXPECT_EQ(values_.size(), grid().space.dofs);
    tried_ = values_.array() + end.step.dt();
    return {};
  }
  void commit(const Observation& /*end*/) override { values_ = tried_; }
  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    values_ = FlowSampler(from.mesh, from.shape, from.space).transfer(values_, to.space, to.shape);
  }
  void add_own_columns(Columns& columns) const override {
    columns.add({}, "age", "of the fluid", [this] { return tried_.maxCoeff(); });
  }
  void serialize(Archive& archive) override { archive.section("age", values_); }

 private:
  Vector values_;
  Vector tried_;
};

Model pulled_disc() {
  Model model = parse_case(R"(
domain: {box: {min: [-6, -1], max: [6, 1]}}
fluid: {viscosity: 1}
bodies: [{name: ball, position: [0, 0], circle: {radius: 0.2}, force: [16, 0]}]
time: {end: 0.2, step: 0.05}
mesh: {remesh: every-step}
)",
                           "a.yaml")
                    .model;
  model.fields.emplace_back([] { return std::make_unique<Age>(); });
  return model;
}

double value_of(const Stepper& stepper, const std::string& column) {
  const std::vector<std::string> names = names_of(stepper.columns().infos());
  return stepper.columns()
      .values()
      .at(std::find(names.begin(), names.end(), column) - names.begin())
      .value_or(infinity);
}

void ignore(const std::string& /*notice*/) {}

TEST(NewPhysics, ACarriedFieldOutlivesNewMeshesAndAResume) {
  const Model model = pulled_disc();
  PlanarRun first(model, ignore);
  first.stepper().step();
  first.stepper().step();
  Archive archive;
  first.stepper().serialize(archive);
  const Sections saved = std::move(archive).saved();
  PlanarRun second(model, ignore, &saved);
  while (!second.stepper().is_finished()) second.stepper().step();
  EXPECT_EQ(second.state().remeshes, 3);
  EXPECT_NEAR(value_of(second.stepper(), "age"), 0.2, 1e-12);
}

}  // namespace
}  // namespace rodfsi
