#include "case/case.h"
#include "coupling/structure.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

class FeedbackTangent : public testing::TestWithParam<const char*> {};

TEST_P(FeedbackTangent, IsTheDerivativeOfTheForces) {
  const Model model = parse_case(std::string(R"(
fluid: {drag: {tangential: 1, normal: 2}}
magnetic_field: [1, 2]
time: {end: 1}
rods:
  - name: a
    position: [1, 2]
    angle_degrees: 170
    length: 1
    thickness: 0.01
    elements: 4
    stiffness: {axial: 30, bending: 0.5}
    variables:
      u: {initial: 0.3 + s, rate: v*sin(sliding_rate) - u^2 + 0.1*tension + x}
      v: {initial: 1, rate: curvature*u - v*exp(0.1*curvature_rate) + angle}
    )") + GetParam(),
                                 "a.yaml")
                          .model;
  const PlanarBody& rod = *model.planar_bodies.front();
  Stage stage{.forces = ForceTime::at_end,
              .start = initial_shape_of(rod),
              .gamma = 0.2,
              .step = {.to = 0.2, .last = 0.2},
              .inner_start = Vector(rod.inner_values())};
  stage.base = stage.geometry = stage.start;
  rod.set_initial_inner(stage.inner_start);
  stage.inner_base = stage.inner_guess = stage.inner_start;
  const std::unique_ptr<Forces> forces = rod.forces(stage);
  const auto residual = [&](const Vector& at) {
    Vector sum = Vector::Zero(at.size());
    forces->add_energy_gradient(at, sum);
    forces->add_loads(at, sum);
    return sum;
  };
  const Vector q = stage.start + random_vector(rod.coordinates(), 0.01, 1);
  const Vector along = random_vector(rod.coordinates(), 1, 2);
  BlockMatrix tangent;
  forces->add_tangent(q, q, tangent);
  EXPECT_LT(relative_difference(tangent * along, finite_difference(residual, q, along)), 1e-5);
}

INSTANTIATE_TEST_SUITE_P(
    Responses, FeedbackTangent,
    testing::Values(
        "load: {sliding: 90*u - 50*sliding + 9*sliding_rate*v, moment: 40*y*angle_rate}",
        "load: {force: [90*x*y, 90*velocity_x*u], follower: 9*tension + tension_rate, gradient_force: [9*v, 9*angle]}",
        "spontaneous: {curvature: 3*sliding + u*curvature + 0.1*tension}",
        "spontaneous: {curvature: 0.1*tension_rate, elongation: 0.1*u + 0.01*tension + 0.02*curvature}",
        "magnetization: {tangential: 90*cos(angle)*u, normal: 90*x}",
        "end: {force: [-90*x*u, 9*tension], moment: -40*sliding*v}\n    point_loads: [{s: 0.4, force: [0, 90*y^2]}]"));

}  // namespace
}  // namespace rodfsi
