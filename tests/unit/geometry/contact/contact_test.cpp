#include "model/planar/contact.h"
#include "coupling/structure.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

constexpr ContactSettings contact{true, 0.003, 1};

/// A round tip that points at a flank, which lies along a wall.
std::vector<RodSettings> crowded_rods() {
  RodSettings lying = plain_rod();
  lying.position.y() = 0.017;
  RodSettings standing = plain_rod();
  standing.name = "other";
  standing.position = {1.41, 0.0335};
  standing.angle_degrees = 80;
  standing.ends[rod_start].shape = EndShape::round;
  return {lying, standing};
}

class Crowd : public testing::TestWithParam<int> {
 protected:
  RodScene scene{square_domain(3), crowded_rods()};
  Surfaces surfaces{scene, contact.gap};
  Vector q = scene.initial + random_vector(scene.initial.size(), 3e-4, GetParam());
  Vector along = random_vector(q.size(), 1, 50 + GetParam());

  [[nodiscard]] Vector gradient(const Vector& at) const {
    Vector sum = Vector::Zero(at.size());
    Barrier(surfaces, contact, at).add_gradient(sum);
    return sum;
  }
};

TEST_P(Crowd, GradientIsTheDerivativeOfTheBarrier) {
  const double expected =
      finite_difference([&](const Vector& at) { return Barrier(surfaces, contact, at).energy(); }, q, along, 1e-8);
  EXPECT_NEAR(gradient(q).dot(along), expected, 1e-5 * std::abs(expected));
  EXPECT_GT(gradient(q).tail(20).norm(), 0.01);
}

TEST_P(Crowd, HessianIsTheDerivativeOfTheGradient) {
  BlockMatrix hessian;
  Barrier(surfaces, contact, q).add_hessian(Barrier::Part::whole, hessian);
  EXPECT_LT(relative_difference(hessian * along,
                                finite_difference([&](const Vector& at) { return gradient(at); }, q, along, 1e-8)),
            1e-6);
}

TEST_P(Crowd, NotingTheClearanceChangesNoAnswer) {
  Vector lifted = moved_rigidly(q, 0, {0, 0.02});
  lifted.tail(20) = moved_rigidly(lifted.tail(20), 0, {0, 0.02});
  Surfaces noting(scene, contact.gap);
  noting.note_clearance(noting.positions(lifted));
  for (int k = 0; k <= 20; ++k) {
    const Surfaces::Points points = surfaces.positions(lifted + k / 20.0 * (q - lifted));
    EXPECT_EQ(noting.pairs_within(points, contact.gap).size(), surfaces.pairs_within(points, contact.gap).size());
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Crowd, testing::Range(1, 6));

double least_distance(const Domain& domain, const RodSettings& rod) {
  const RodScene scene(domain, {rod});
  const Surfaces surfaces(scene, contact.gap);
  const auto closest = surfaces.closest(surfaces.positions(scene.initial));
  return closest ? closest->distance : infinity;
}

TEST(Surfaces, NeighboursAndOpenSidesDoNotCount) {
  RodSettings rod = plain_rod();
  rod.ends[rod_end] = {.shape = EndShape::head, .diameter = 0.09, .height = 0.09};
  EXPECT_EQ(least_distance({}, rod), infinity);
  EXPECT_NEAR(least_distance(square_domain(3), rod), 1.5 - 0.09, 1e-4);

  rod = plain_rod();
  rod.position = {1, 0};
  rod.ends[rod_start].support = Support::clamped;
  for (const double angle : {15, 60, 90, 150}) {
    rod.angle_degrees = angle;
    EXPECT_NEAR(least_distance(square_domain(3), rod),
                3 - std::sin(angle * degree) - 0.015 * std::abs(std::cos(angle * degree)), 1e-9);
  }
}

TEST(Surfaces, TheEndsOfARingCount) {
  RodSettings ring = plain_rod(32);
  ring.reference_curvature = 1.9 * pi;
  EXPECT_NEAR(least_distance({}, ring), 2 * (1 / (1.9 * pi) - 0.015) * std::sin(0.05 * pi), 1e-6);
}

TEST(Surfaces, AStepCannotTunnelThroughAnotherRod) {
  std::vector<RodSettings> rods{plain_rod(), plain_rod()};
  rods[1].position = {1.2, 1.8};
  const RodScene scene({}, rods);
  const Contact between(scene, contact);
  const Structure structure(scene.all(), {&between});
  Vector change = Vector::Zero(40);
  change.head(20) = moved_rigidly(change.head(20), 0, {0, 1});
  EXPECT_EQ(structure.free_fraction(scene.initial, change, Interaction::Path::of_iterate), 0.25);
  EXPECT_EQ(structure.free_fraction(scene.initial, -change, Interaction::Path::of_iterate), 1);
}

TEST(Barrier, SlidingAlongAnotherRodMeetsNoBumps) {
  std::vector<RodSettings> rods{plain_rod(), plain_rod()};
  rods[1].position = {1.3, 1.5315};
  rods[1].length = 0.3;
  const RodScene scene({}, rods);
  const Surfaces surfaces(scene, contact.gap);
  Vector forces = Vector::Zero(40);
  Barrier(surfaces, contact, scene.initial).add_gradient(forces);
  const Vec2 total = forces.tail(20).reshaped(4, 5).topRows(2).rowwise().sum();
  EXPECT_LT(std::abs(total.x()), 0.01 * std::abs(total.y()));
}

}  // namespace
}  // namespace rodfsi
