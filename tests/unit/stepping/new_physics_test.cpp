// A carried field that the program does not know, added as docs/architecture.md says.
#include "case/case.h"
#include "stepping/stepper.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

/// How long the fluid has been there, at every nodal value.
class Age final : public Passenger {
 public:
  void follow(const FlowStep& step) override {
    if (values_.size() == 0) values_.setZero(step.grid.space.dofs);
    ASSERT_EQ(values_.size(), step.grid.space.dofs);
    values_.array() += step.stride.dt;
  }
  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    values_ = FlowSampler(from.mesh, from.shape, from.space).transfer(values_, to.space, to.shape);
  }
  void add_columns(Columns& columns) const override {
    columns.add({}, "age", "of the fluid", [this] { return values_.maxCoeff(); });
  }
  void serialize(Archive& archive) override { archive.section("age", values_); }

 private:
  Vector values_;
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
  model.passengers.emplace_back([] { return std::make_unique<Age>(); });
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
  Stepper first(model, ignore);
  first.step();
  first.step();
  Archive archive;
  first.serialize(archive);
  const Sections saved = std::move(archive).saved();
  Stepper second(model, ignore, &saved);
  while (!second.is_finished()) second.step();
  EXPECT_EQ(second.state().remeshes, 3);
  EXPECT_NEAR(value_of(second, "age"), 0.2, 1e-12);
}

}  // namespace
}  // namespace rodfsi
