#include "case/case.h"
#include "coupling/structure.h"
#include "geometry/plane/loop.h"
#include "media/flow/wet_boundary.h"
#include "mesh/generate.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

constexpr const char* assembly = R"(
domain: {box: {min: [-3, -2], max: [4, 3]}}
fluid: {viscosity: 1}
magnetic_field: [0.3, -2]
bodies:
  - {name: a, position: [0, 0], angle_degrees: 40, circle: {radius: 0.5}, moment: 2, magnetization: [1, 3], force: [1, 0]}
  - {name: b, position: [1.5, 0], polygon: {points: [[0, -0.4], [1, -0.4], [0.5, 0], [1, 0.7], [0, 0.4]]}}
rods:
  - &link
    name: link
    position: [0.5, 0]
    length: 1
    thickness: 0.05
    stiffness: {axial: 100, bending: 1}
    start: {support: clamped, attached_to: a}
    end: {support: pinned, attached_to: b}
  - {<<: *link, name: tail, position: [0, 0.5], angle_degrees: 140, initial_curvature: 1, end: {}}
  - {name: ring, closed: true, ellipse: {center: [-2, 0], semi_axes: [0.4, 0.7]}, thickness: 0.05, stiffness: {axial: 100, bending: 1}}
)";

class Assembly : public testing::TestWithParam<Element> {
 protected:
  void SetUp() override { wet.place(q, mesh.born); }

  [[nodiscard]] Vector flow_for(const Vector& velocity) const {
    Vector flow = Vector::Zero(space.dofs);
    for (const WetNode& node : wet.nodes())
      flow.segment<2>(node.dof) += node.induced * velocity.segment(node.first_coordinate, node.induced.cols());
    return flow;
  }

  Model model = parse_case(assembly, "a.yaml").model;
  Scene scene = make_scene(model.domain, model.planar_bodies);
  Vector q = scene.initial;
  Mesh mesh = generate_mesh(scene, q, {0.1, 1, 0.5}, {GetParam() == Element::p2_p1});
  Space space{mesh, GetParam(), false};
  WetBoundary wet{scene, model.planar_bodies, mesh, space};
};

TEST_P(Assembly, DisplacesNoFluidInAnyMotionThatItsJointsAllow) {
  const Constraints freedom =
      Structure({model.planar_bodies.begin(), model.planar_bodies.end()}).unknowns({ForceTime::at_end, q, q, 1, q});
  const Vector unknowns = random_vector(freedom.unknowns, 1, 2);
  Vector velocity = Vector::Zero(q.size());
  for (int k = 0; k < q.size(); ++k) {
    if (freedom.unknown[k] != DofMap::fixed) velocity[k] = freedom.weight[k] * unknowns[freedom.unknown[k]];
  }
  for (const auto& [follower, leader, weight] : freedom.ties) velocity[follower] += weight * velocity[leader];
  const Vector flow = flow_for(velocity);
  double flux = 0;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const int next = mesh.edges[k].next;
    const auto along =
        shares_of_edge(mesh.born.vertices[k], mesh.born.middles[k], mesh.born.vertices[next], space.is_quadratic());
    const std::array<int, 3> nodes{k, space.is_quadratic() ? space.edge_middle[k] : k, next};
    for (int a = 0; a < 3; ++a) flux += cross(along[a], flow.segment<2>(space.velocity_dof[nodes[a]]));
  }
  EXPECT_NEAR(flux, 0, 1e-12);
}

TEST_P(Assembly, TakesTheFluidAlongInARigidMotion) {
  const auto moved = [&](const Vector& by) { return moved_rigidly(q, by[0], by.tail<2>()); };
  const Vector flow = flow_for(finite_difference(moved, Vector::Zero(3), Eigen::Vector3d(0.7, 1, -2)));
  const std::vector<Vec2> positions = space.node_positions(mesh.born);
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    if (mesh.edges[k].body < 0) continue;
    const int node = space.is_quadratic() ? space.edge_middle[k] : k;
    EXPECT_LT((flow.segment<2>(space.velocity_dof[node]) - Vec2(1, -2) - 0.7 * perp(positions[node])).norm(), 1e-6)
        << k;
  }
}

INSTANTIATE_TEST_SUITE_P(Elements, Assembly, testing::Values(Element::p1_p1, Element::p2_p1));

TEST(RigidBody, HasTheTangentOfItsLoads) {
  const Model model = parse_case(assembly, "a.yaml").model;
  const Vector q = make_scene(model.domain, model.planar_bodies).initial +
                   random_vector(coordinates_of(model.planar_bodies), 0.1, 3);
  const Vector change = random_vector(q.size(), 1, 4);
  const Stage stage;
  for (const auto& body : std::span(model.planar_bodies).last(2)) {
    const std::unique_ptr<Forces> forces = body->forces_in({model.magnetic_field, {1, 4}}, stage);
    const auto loads = [&](const Vector& at) {
      Vector sum = Vector::Zero(at.size());
      forces->add_loads(at, sum);
      return sum;
    };
    BlockMatrix tangent;
    forces->add_tangent(q, {}, tangent);
    EXPECT_LT((tangent * change - finite_difference(loads, q, change)).norm(), 1e-6 * (tangent * change).norm());
  }
}

TEST(RigidBody, AnyStarIsFilledByItsEars) {
  for (int seed = 0; seed < 50; ++seed) {
    const Vector radii = random_vector(6 + seed, 0.9, seed).array().abs() + 0.1;
    std::vector<Vec2> star;
    star.reserve(radii.size());
    for (int k = 0; k < radii.size(); ++k) star.emplace_back(radii[k] * direction(-2 * pi * k / length_of(radii)));
    double area = 0;
    for (const auto& [a, b, c] : triangles_of(star)) area += std::abs(cross(star[b] - star[a], star[c] - star[a])) / 2;
    EXPECT_NEAR(area, -signed_area(star), 1e-12) << seed;
  }
}

}  // namespace
}  // namespace rodfsi
