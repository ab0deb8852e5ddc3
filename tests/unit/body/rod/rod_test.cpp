#include "body/rod/forces/elasticity.h"
#include "body/rod/shape/outline.h"
#include "coupling/structure.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

/// A rod on which every term is at work, in a seeded shape.
class BusyRod : public testing::TestWithParam<int> {
 protected:
  static RodSettings busy_settings() {
    RodSettings settings = plain_rod(5);
    settings.integration = GetParam() % 2 == 0 ? Integration::full : Integration::reduced;
    settings.axial_stiffness = formula([](const Arguments& at) { return 3 + at.s; });
    settings.bending_stiffness = formula([](const Arguments& at) { return 0.2 * std::exp(-at.s); });
    settings.reference_curvature = 1.5;
    settings.spontaneous_curvature = formula([](const Arguments& at) { return 4 * std::sin(7 * at.s - at.t); });
    settings.spontaneous_elongation = 0.05;
    settings.loads = {
        {1, {.force = {1, -2, 0}, .gradient_force = {0.3, 0.1, 0}, .tangential_force = -3, .dipole = {2, -1, 0}}}};
    for (EndSettings& end : settings.ends)
      end.loads = {{1, {.force = {1, 2, 0}, .tangential_force = 1.3, .moment = {0, 0, 0.7}}}};
    return settings;
  }

  Rod rod{busy_settings(), 0};
  Vector q = initial_shape_of(rod) + random_vector(rod.coordinates(), 0.03, GetParam());
  Vector along = random_vector(rod.coordinates(), 1, 100 + GetParam());
  Elasticity elasticity{rod, Instant::estimated(0.4)};

  [[nodiscard]] Vector gradient(const Vector& at) const {
    Vector sum = Vector::Zero(at.size());
    elasticity.add_gradient(at, sum);
    return sum;
  }
};

TEST_P(BusyRod, GradientIsTheDerivativeOfTheEnergy) {
  const double expected = finite_difference([&](const Vector& at) { return elasticity.energy(at); }, q, along);
  EXPECT_NEAR(gradient(q).dot(along), expected, 1e-6 * std::abs(expected));
}

TEST_P(BusyRod, TangentIsTheDerivativeOfTheGradient) {
  BlockMatrix tangent;
  elasticity.add_tangent(q, elasticity.tensions(q, q), tangent);
  EXPECT_LT(
      relative_difference(tangent * along, finite_difference([&](const Vector& at) { return gradient(at); }, q, along)),
      1e-7);
}

TEST_P(BusyRod, MaterialTangentIsTheWholeTangentWithoutStress) {
  const Rod relaxed(plain_rod(5), 0);
  const Vector straight = moved_rigidly(initial_shape_of(relaxed), GetParam(), {0, 0});
  const Elasticity unstressed(relaxed, {});
  BlockMatrix material;
  unstressed.add_material_tangent(straight, material);
  const auto forces = [&](const Vector& at) {
    Vector sum = Vector::Zero(at.size());
    unstressed.add_gradient(at, sum);
    return sum;
  };
  EXPECT_LT(relative_difference(material * along, finite_difference(forces, straight, along)), 1e-7);
}

TEST_P(BusyRod, RigidMotionChangesNoEnergy) {
  EXPECT_NEAR(elasticity.energy(moved_rigidly(q, GetParam(), {3, -7})), elasticity.energy(q),
              1e-12 * elasticity.energy(q));
}

TEST_P(BusyRod, LoadTangentIsTheDerivativeOfTheLoads) {
  RodSettings settings = busy_settings();
  settings.ends[rod_end].shape = EndShape::head;
  settings.ends[rod_end].diameter = 0.2;
  settings.point_loads = {{0.3, {{1, {.force = {1, 2, 0}, .moment = {0, 0, 0.5}}}}}};
  const Rod headed(settings, 0);
  Loads loads(headed, {{0.4, 1.1}, {30, -70}}, {});
  loads.add_turning(headed.station_at(1), 2, initial_shape_of(headed));
  const auto residual = [&](const Vector& at) {
    Vector sum = Vector::Zero(at.size());
    loads.add_residual(at, sum);
    return sum;
  };
  BlockMatrix tangent;
  loads.add_tangent(q, tangent);
  EXPECT_LT(relative_difference(tangent * along, finite_difference(residual, q, along)), 1e-7);
}

TEST_P(BusyRod, InducedVelocityIsTheDerivativeOfThePosition) {
  for (const Section section : {Section::constant_area, Section::constant_thickness}) {
    for (const bool rigid : {false, true}) {
      RodSettings settings = busy_settings();
      settings.section = section;
      const WetPoint point = Rod(settings, 0).wet_point({0.17 * GetParam(), 0.09, -0.05, rigid});
      const ElementVector change = along.segment<8>(point.first_coordinate());
      const Vec2 velocity = finite_difference([&](const Vector& at) { return point.position(at); }, q, along);
      EXPECT_LT(relative_difference(point.induced_velocity(q) * change, velocity), 1e-8);

      const Vec2 force(2, -1);
      const auto work = [&](const Vector& at) { return Vector(point.induced_velocity(at).transpose() * force); };
      EXPECT_LT(relative_difference(point.hessian(q, force) * change, finite_difference(work, q, along)), 1e-6);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, BusyRod, testing::Range(1, 6));

double outline_area(const RodSettings& settings, double stretch = 1) {
  const Rod rod(settings, 0);
  Vector q = initial_shape_of(rod);
  for (Eigen::Index k = 0; k < q.size(); k += 2) q[k] *= stretch;
  std::vector<Vec2> points;
  for (const OutlinePiece& piece : make_outline(settings)) {
    for (int k = 0; k < 2000; ++k) points.push_back(rod.wet_point(piece.node(k / 2000.0)).position(q));
  }
  return -signed_area(points);
}

TEST(Outline, EnclosesTheAreaOfItsShape) {
  RodSettings settings = plain_rod();
  EXPECT_NEAR(outline_area(settings), 0.03, 1e-9);
  settings.ends[rod_start].shape = EndShape::round;
  const double body = 0.03 - 0.03 * 0.015 + pi * square(0.015) / 2;
  EXPECT_NEAR(outline_area(settings), body, 1e-8);
  settings.ends[rod_end] = {.shape = EndShape::head, .diameter = 0.09, .height = 0.09};
  EXPECT_NEAR(outline_area(settings), body + square(0.09) + pi * square(0.045), 1e-8);

  // A circle at the start, and the two slivers between it and the flanks that run on.
  settings.ends = {EndSettings{.shape = EndShape::head, .diameter = 0.06}, EndSettings()};
  const double slivers = 0.03 * 0.03 - square(0.03) * (pi / 6 + std::sqrt(3.0) / 4);
  EXPECT_NEAR(outline_area(settings), 0.03 + pi * square(0.03) + slivers, 1e-8);
}

TEST(Outline, StretchesAsItsSectionAndHeadSay) {
  RodSettings settings = plain_rod();
  EXPECT_NEAR(outline_area(settings, 1.5), 0.03, 1e-9);
  settings.section = Section::constant_thickness;
  EXPECT_NEAR(outline_area(settings, 1.5), 0.045, 1e-9);
  const double head = square(0.09) + pi * square(0.045);
  settings.ends[rod_end] = {.shape = EndShape::head, .diameter = 0.09, .height = 0.09};
  EXPECT_NEAR(outline_area(settings, 1.5), 0.045 + head, 1e-8);
  settings.ends[rod_end].rigid = false;
  EXPECT_NEAR(outline_area(settings, 1.5), 0.045 + 1.5 * head, 1e-8);
}

TEST(Supports, ClampFixesPlaceAndDirectionButNotStretch) {
  RodSettings settings = plain_rod();
  settings.angle_degrees = 30;
  settings.ends[rod_start].support = Support::clamped;
  settings.ends[rod_end].support = Support::pinned;
  const Rod rod(settings, 0);
  const Vector q = initial_shape_of(rod);
  Constraints map(rod.coordinates());
  rod.add_unknowns({.base = q, .gamma = 0.1}, q, map);
  EXPECT_EQ(map.unknowns, 20 - 3 - 2);
  EXPECT_EQ(map.unknown[2], map.unknown[3]);
  EXPECT_NEAR(map.weight[3] / map.weight[2], std::tan(pi / 6), 1e-14);
}

}  // namespace
}  // namespace rodfsi
