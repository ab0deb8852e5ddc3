// A kind of body and a carried field that the program does not know, each added as docs/architecture.md says.
#include "case/checks/checks.h"
#include "case/completion/completion.h"
#include "case/keys/sections.h"
#include "input/yaml.h"
#include "stepping/stepper.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

/// A rigid disc under a constant force. Its first node is its centre and its direction, and its second is idle.
class Disc final : public Body {
 public:
  Disc(double radius, Vec2 force, int first)
      : Body({"disc", "ball", 2 * radius, radius, true, true, first, {0, 0}}),
        radius_(radius),
        force_(std::move(force)) {}

  void set_initial_shape(Vector& q) const override { q.segment<8>(node(0)) << 0, 0, 1, 0, 0, 0, 1, 0; }
  [[nodiscard]] Station station(int /*element*/, double /*s*/) const override {
    return {node(0), {1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 0, 0}};
  }
  [[nodiscard]] double half_width(double /*s*/) const override { return radius_; }
  [[nodiscard]] Vec2 center(const Vector& q) const override { return q.segment<2>(node(0)); }
  [[nodiscard]] double farthest_move(const Vector& change) const override {
    return center(change).norm() + radius_ * change.segment<2>(node(0) + 2).norm();
  }

  [[nodiscard]] MovingOutline outline(const Domain& /*domain*/, const Vector& /*initial*/) const override {
    const auto rim = [radius = radius_](double u) {
      return MaterialPoint{0, radius * std::cos(2 * pi * u), -radius * std::sin(2 * pi * u), true};
    };
    MovingOutline moving = outline_of({{rim, 2 * pi * radius_, 2 * pi}});
    moving.thickness = moving.least_thickness = moving.greatest_thickness = 2 * radius_;
    return moving;
  }

  void add_unknowns(const Stage& stage, const Vector& /*initial*/, DofMap& velocity) const override {
    velocity.set_free(node(0));
    velocity.set_free(node(0) + 1);
    velocity.set_free_along(node(0) + 2, perp(stage.geometry.segment<2>(node(0) + 2)) / radius_);
  }

  [[nodiscard]] std::unique_ptr<BodyForces> forces(const Stage& /*stage*/,
                                                   const Surroundings& /*around*/) const override {
    return std::make_unique<Pull>(*this);
  }

  void add_columns(Columns& columns, const Vector& q, const std::optional<BodyRates>& /*rates*/) const override {
    columns.add_pair({"DISC", name()}, "center", "its centre", [this, &q] { return center(q); });
  }

 private:
  struct Pull final : BodyForces {
    const Disc& disc;
    explicit Pull(const Disc& pulled) : disc(pulled) {}
    void add_loads(const Vector& /*q*/, Vector& residual) const override {
      residual.segment<2>(disc.node(0)) -= disc.force_;
    }
    void add_tangent(const Vector& /*q*/, const Vector& /*last_iterate*/, BlockMatrix& /*tangent*/) const override {}
  };

  double radius_;
  Vec2 force_;
};

/// How long the fluid has been there, at every nodal value.
class Age final : public Passenger {
 public:
  void follow(const FlowGrid& grid, const Vector& /*flow*/, const RestingPressure& /*resting*/, double dt) override {
    if (values_.size() == 0) values_.setZero(grid.space.dofs);
    ASSERT_EQ(values_.size(), grid.space.dofs);
    values_.array() += dt;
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

/// A disc of radius 0.2 in the middle of a long, closed channel of width 2.
Model pulled_disc(const Vec2& force, const std::string& more_keys) {
  Problems problems("a.yaml");
  const Node root =
      parse_yaml("domain: {box: {min: [-6, -1], max: [6, 1]}}\nfluid: {viscosity: 1}\n" + more_keys, problems);
  Reading reading{.problems = problems};
  Resolved resolved;
  KeyInfo info;
  Given given;
  Keys::read(reading, root, resolved, info, [&](Keys& keys) {
    declare_case(keys, given);
    given.other_bodies.push_back({[force](int first) { return std::make_shared<Disc>(0.2, force, first); },
                                  {.mesh_size = 0.04, .contact_gap = 0.04, .contact_force = 100}});
    given.model.passengers.emplace_back([] { return std::make_unique<Age>(); });
  });
  check_given(given, problems);
  Choices choices;
  Model model = complete(given, {}, choices).model;
  check_rods(given, {}, problems);
  model.bodies = given.make_bodies({});
  check_model(given, model, problems);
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

TEST(NewPhysics, ARigidDiscHasFaxensDrag) {
  Stepper stepper(pulled_disc({16.53, 0}, "time: {end: 0.1, step: 0.05}"), ignore);
  while (!stepper.is_finished()) stepper.step();
  EXPECT_NEAR(value_of(stepper, "ball.center_x"), 0.1, 0.005 * 0.1);
  EXPECT_NEAR(value_of(stepper, "dissipation"), 16.53, 0.005 * 16.53);
  EXPECT_NEAR(value_of(stepper, "min_gap"), 0.8, 0.002);
}

TEST(NewPhysics, ARigidDiscComesToRestOnAWall) {
  std::string told;
  Stepper stepper(pulled_disc({0, -100}, "time: {end: 3}\nmesh: {near: 0.1}"),
                  [&](const std::string& notice) { told += notice; });
  while (!stepper.is_finished()) stepper.step();
  EXPECT_THAT(told, testing::HasSubstr("between disc 'ball' and boundary 'bottom'"));
  EXPECT_NEAR(value_of(stepper, "ball.center_y"), -0.8 + 0.02, 0.019);
}

TEST(NewPhysics, ACarriedFieldOutlivesNewMeshesAndAResume) {
  const Model model = pulled_disc({16.53, 0}, "time: {end: 0.2, step: 0.05}\nmesh: {near: 0.1, remesh: every-step}");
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
