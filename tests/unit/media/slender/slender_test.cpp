#include <Eigen/Cholesky>

#include "media/slender/mobility.h"
#include "media/slender/slender_flow.h"
#include "support/space.h"

namespace rodfsi {
namespace {

Quad random_quad(int seed) {
  Quad quad{random_vector(12, 1, seed).reshaped(4, 3), 0.01 * (seed % 3)};
  quad.points.col(1) += 1.5;
  return quad;
}

TEST(Stokeslet, IsReciprocalAndVanishesOnTheWall) {
  for (int seed = 0; seed < 20; ++seed) {
    const Quad from = random_quad(seed);
    Quad other = random_quad(100 + seed);
    const QuadFlows there = flows_between(other, from, Flows::both);
    const QuadFlows back = flows_between(from, other, Flows::both);
    other.points.col(1).setZero();
    const QuadFlows on_wall = flows_between(other, from, Flows::both);
    for (int k = 0; k < 9; ++k) {
      EXPECT_LT((there[k] - back[k % 3 * 3 + k / 3].transpose()).norm(), 1e-12);
      EXPECT_LT(on_wall[k].norm(), 1e-12);
    }
  }
}

/// A tapered helix with a head, and an ellipsoid, above y = 0.
struct RoundScene {
  Model model;
  std::vector<RoundShape> shapes;
  std::vector<Part> parts;
  std::vector<PlacedPart> placed;

  explicit RoundScene(int seed)
      : model(model_in_space(fmt::format(R"(
rods: [{{name: a, position: [0, 1, 0], length: 1, thickness: {}*(1 + s), elements: {}, stiffness: {{axial: 1, bending: 1}},
        reference_curvature: {}, reference_twist: 4, start: {{shape: head, diameter: 0.2}}}}]
bodies: [{{name: b, position: [0, 0.5, 1], direction: [1, 2, 3], ellipsoid: {{semi_axes: [0.3, 0.1, 0.2]}}}}])",
                                         0.002 * (1 + 3 * seed), 4 + 3 * seed, seed))) {
    for (const auto& body : model.space.bodies) shapes.push_back(body->shape());
    parts = round_parts(model.bodies, shapes, false);
    placed = place_parts(parts, model.bodies, shapes, initial_coordinates(model.bodies));
  }
};

TEST(SlenderFlow, IsAStokesFlowThatSticksToTheWall) {
  const RoundScene scene(2);
  const SlenderFlow flow(scene.placed, random_vector(count_values(scene.parts), 1, 1), 0.7, true);
  const double h = 1e-3;
  for (int seed = 0; seed < 10; ++seed) {
    const Vec3 point = Vec3(3, 1.5, 0) + random_vector(3, 1, seed);
    EXPECT_LT(flow.at({point.x() - 3, 0, point.z()}).velocity.norm(), 1e-12);
    Vec3 laplacian = Vec3::Zero();
    Vec3 gradient;
    double divergence = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const SpatialFlow::Reading ahead = flow.at(point + h * Vec3::Unit(axis));
      const SpatialFlow::Reading behind = flow.at(point - h * Vec3::Unit(axis));
      laplacian += (ahead.velocity - 2 * flow.at(point).velocity + behind.velocity) / square(h);
      gradient[axis] = (ahead.pressure - behind.pressure) / (2 * h);
      divergence += (ahead.velocity - behind.velocity)[axis] / (2 * h);
    }
    EXPECT_LT(relative_difference(0.7 * laplacian, gradient), 1e-3);
    EXPECT_LT(std::abs(divergence), 1e-4 * flow.at(point).velocity.norm());
  }
}

TEST(Mobility, IsPositiveDefiniteForAnyShapesAndElements) {
  for (int seed = 0; seed < 8; ++seed) {
    const RoundScene scene(seed);
    Mobility mobility(scene.parts, scene.shapes, 2, seed % 2 == 1);
    mobility.assemble(scene.placed);
    Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(count_values(scene.parts), count_values(scene.parts));
    for (int k = 0; const Part& part : scene.parts) {
      const Eigen::MatrixXd& rows = mobility.rows_of(k++);
      whole.block(part.first_value, 0, part.values, rows.cols()) = rows;
    }
    const Vector forces = random_vector(whole.rows(), 1, seed);
    EXPECT_LT(relative_difference(mobility.times(forces), whole.selfadjointView<Eigen::Lower>() * forces), 1e-12);
    EXPECT_EQ(whole.llt().info(), Eigen::Success) << seed;
  }
}

}  // namespace
}  // namespace rodfsi
