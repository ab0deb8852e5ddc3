#include "mesh/generate.h"
#include "mesh/motion.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

const MeshSettings coarse_mesh{.near = 0.04, .far = 0.5, .growth = 0.4};

double area_of(const Mesh& mesh, const MeshShape& shape) {
  double area = 0;
  for (const Triangle& t : mesh.triangles)
    area += signed_area({shape.vertices[t[0]], shape.vertices[t[1]], shape.vertices[t[2]]});
  return area;
}

TEST(Mesh, FillsTheFluidAroundAFreeRodAndANotch) {
  RodSettings rooted = plain_rod();
  rooted.position = {0.3, 0};
  rooted.angle_degrees = 40;
  rooted.ends[rod_start].support = Support::clamped;
  const RodScene scene(square_domain(3), {plain_rod(), rooted});
  const Mesh mesh = generate_mesh(scene, scene.initial, coarse_mesh, {});
  EXPECT_NEAR(area_of(mesh, mesh.born), 9 - 2 * 0.03, 1e-12);
  // Euler's formula for one hole.
  EXPECT_EQ(2 * mesh.born.vertices.size(), mesh.triangles.size() + mesh.edges.size());
  for (const Triangle& triangle : mesh.triangles) EXPECT_GT(cell_quality(mesh, mesh.born, triangle, true), 0.3);
}

TEST(Mesh, RefinesInANarrowGap) {
  RodSettings rod = plain_rod();
  rod.position.y() = 0.015 + 0.004;
  const RodScene scene(square_domain(3), {rod});
  const Mesh mesh = generate_mesh(scene, scene.initial, coarse_mesh, {});
  int in_gap = 0;
  for (int k = 0; k < length_of(mesh.edges); ++k) {
    const Vec2& middle = mesh.born.middles[k];
    if (middle.y() > 0.005 || std::abs(middle.x() - 1.5) > 0.45) continue;
    ++in_gap;
    EXPECT_LT((mesh.born.vertices[k] - mesh.born.vertices[mesh.edges[k].next]).norm(), 2.5 * 0.004);
  }
  EXPECT_GT(in_gap, 180);
}

TEST(Mesh, RefusesOutlinesThatCrossBeforeGmshSeesThem) {
  const RodScene scene(square_domain(3), {plain_rod()});
  EXPECT_THAT(
      [&] {
        (void)generate_mesh(scene, moved_rigidly(scene.initial, 0, {1.5, 0}), coarse_mesh, {});
      },
      testing::ThrowsMessage<StepFailure>(testing::HasSubstr("crosses")));
}

TEST(MeshMotion, FollowsTheRodUntilTheCellsGoBad) {
  const RodScene scene(square_domain(3), {plain_rod()});
  const Mesh mesh = generate_mesh(scene, scene.initial, coarse_mesh, {});
  const MeshMotion motion(mesh, scene);
  const MeshShape near = motion.shape(moved_rigidly(scene.initial, 0.05, {0.1, 0}));
  EXPECT_TRUE(is_fit_for_use(mesh, near, true));
  EXPECT_NEAR(area_of(mesh, near), 9 - 0.03, 1e-12);
  EXPECT_FALSE(is_fit_for_use(mesh, motion.shape(moved_rigidly(scene.initial, 0, {0, 1.4})), true));
}

}  // namespace
}  // namespace rodfsi
