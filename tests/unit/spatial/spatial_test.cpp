#include "spatial/contact/spatial_contact.h"
#include "spatial/rod/spatial_elasticity.h"
#include "support/space.h"

namespace rodfsi {
namespace {

constexpr const char* coiled_rod = R"(
magnetic_field: [1, 2, -1]
rods:
  - name: a
    position: [1, 2, 3]
    direction: [1, 1, -2]
    length: 1
    thickness: 0.01
    elements: 4
    stiffness: {axial: 30 + s, bending: 0.5, lateral_bending: 0.2 + s, twisting: 0.3}
    reference_curvature: 2
    reference_twist: 3*s
    initial_lateral_curvature: -1.5
    )";

Stage first_stage(const NodalBodies& bodies) {
  Stage stage{.forces = ForceTime::at_end,
              .start = initial_coordinates(bodies),
              .gamma = 0.2,
              .step = {.to = 0.2, .last = 0.2},
              .inner_start = Vector(bodies.front()->inner_values())};
  stage.base = stage.geometry = stage.start;
  bodies.front()->set_initial_inner(stage.inner_start);
  stage.inner_base = stage.inner_guess = stage.inner_start;
  return stage;
}

TEST(SpatialRod, ItsForcesAreTheDerivativeOfAnEnergyThatNoRigidMotionChanges) {
  const Model model = model_in_space(std::string(coiled_rod) + "spontaneous: {twist: 2*s, elongation: 0.05}");
  const SpatialElasticity elasticity(dynamic_cast<const SpatialRod&>(*model.bodies.front()), {});
  const Stage stage = first_stage(model.bodies);
  for (int seed = 0; seed < 5; ++seed) {
    const Vector q = stage.start + random_vector(stage.start.size(), 0.02, seed);
    const Vector along = random_vector(q.size(), 1, 50 + seed);
    Vector gradient = Vector::Zero(q.size());
    model.bodies.front()->forces(stage)->add_energy_gradient(q, gradient);
    const double expected = finite_difference([&](const Vector& at) { return elasticity.energy(at); }, q, along);
    EXPECT_NEAR(gradient.dot(along), expected, 1e-6 * std::abs(expected));

    Vector moved = q;
    for (int k = 0; k < q.size(); k += 3)
      moved.segment<3>(k) =
          rotation(Vec3(1, seed, -2)) * q.segment<3>(k) + (k % spatial_stride == 0 ? 7 : 0) * Vec3::Ones();
    EXPECT_NEAR(elasticity.energy(moved), elasticity.energy(q), 1e-12 * elasticity.energy(q));
  }
}

class SpatialTangent : public testing::TestWithParam<const char*> {};

TEST_P(SpatialTangent, IsTheDerivativeOfTheForces) {
  const Model model = model_in_space(std::string(coiled_rod) + GetParam());
  const Stage stage = first_stage(model.bodies);
  const Vector q = stage.start + random_vector(stage.start.size(), 0.01, 1);
  EXPECT_LT(tangent_error(*model.bodies.back()->forces(stage), q, 2), 1e-5);
}

INSTANTIATE_TEST_SUITE_P(
    Terms, SpatialTangent,
    testing::Values("spontaneous: {curvature: 3*s, lateral_curvature: -2, twist: 4, elongation: 0.1}",
                    "load: {force: [9, 2, -30], moment: [20, -9, 5], follower: 40, gradient_force: [9, 1, -4]}",
                    "magnetization: {tangential: 9, normal: 20*s, binormal: -30}",
                    "end: {force: [9, 1, 2], moment: [5, -9, 4], follower_force: 30}",
                    "load: {force: [90*x*z, 90*velocity_z, 9*twist], follower: 9*tension}",
                    "spontaneous: {twist: 0.5*curvature + 0.1*tension, lateral_curvature: 0.3*twist_rate}",
                    "variables: {u: {initial: s, rate: lateral_curvature - u^2}}\n    spontaneous: {curvature: 3*u}",
                    "\nbodies: [{name: b, position: [0, 9, 0], sphere: {radius: 1}, moment: [1, 2, 3], "
                    "magnetization: [3, 1, -2]}]"));

class SpatialTouch : public testing::TestWithParam<const char*> {};

TEST_P(SpatialTouch, HasTheDerivativesOfItsEnergy) {
  const Model model = model_in_space(std::string("contact: {gap: 0.004}\n") + GetParam());
  const SpatialContact contact(model.space.bodies, model.space.roots, true, model.contact);
  const Stage stage = first_stage(model.bodies);
  const std::unique_ptr<Forces> forces = contact.forces(stage);
  for (int seed = 0; seed < 4; ++seed) {
    const Vector q = stage.start + random_vector(stage.start.size(), 2e-4, seed);
    const Vector along = random_vector(q.size(), 1, 50 + seed);
    ASSERT_GT(contact.energy(q), 0);
    Vector gradient = Vector::Zero(q.size());
    forces->add_energy_gradient(q, gradient);
    const double expected = finite_difference([&](const Vector& at) { return contact.energy(at); }, q, along, 1e-8);
    EXPECT_NEAR(gradient.dot(along), expected, 1e-5 * std::abs(expected));
    EXPECT_LT(tangent_error(*forces, q, seed, 1e-8), 1e-5);
  }
}

INSTANTIATE_TEST_SUITE_P(Pairs, SpatialTouch,
                         testing::Values(R"(rods:
  - {name: a, position: [0, 0.022, 0], length: 1, thickness: 0.04, elements: 4, stiffness: {axial: 1, bending: 1}}
  - {name: b, position: [0.3, 0.064, -0.4], direction: [1, 0, 3], length: 1, thickness: 0.04, elements: 4,
     stiffness: {axial: 1, bending: 1}})",
                                         R"(rods:
  - {name: a, position: [-0.4, 0.424, 0], length: 1, thickness: 0.04, elements: 4, stiffness: {axial: 1, bending: 1}}
bodies:
  - {name: b, position: [0, 0.202, 0], direction: [1, 0, 1], normal: [0, 1, 0], ellipsoid: {semi_axes: [0.4, 0.2, 0.3]}})",
                                         R"(bodies:
  - {name: a, position: [0, 2, 0], ellipsoid: {semi_axes: [0.4, 0.2, 0.3]}}
  - {name: b, position: [0, 2, 0.402], direction: [1, 1, 0], ellipsoid: {semi_axes: [0.3, 0.2, 0.1]}})"));

}  // namespace
}  // namespace rodfsi
