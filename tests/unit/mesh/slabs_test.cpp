#include "mesh/slabs.h"

#include <random>

#include "core/threads.h"
#include "mesh/generate.h"
#include "mesh/motion.h"
#include "mesh/regions.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

/// Free rods that point all ways, so that most lines cross several.
RodScene crowd(unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> angle(0, 2 * pi);
  std::vector<RodSettings> rods;
  for (int k = 0; k < 25; ++k) {
    RodSettings& rod = rods.emplace_back(plain_rod());
    const double turn = angle(generator);
    const int row = k / 5;
    rod.angle_degrees = turn * 180 / pi;
    rod.position = Vec2(1 + 1.2 * (k % 5) + 0.24 * row, 1 + 1.2 * row) - Vec2(std::cos(turn), std::sin(turn)) / 2;
  }
  return {square_domain(8), rods};
}

const MeshSettings crowd_mesh{.near = 0.008, .far = 0.5, .growth = 0.5};

double enclosed_area(const Mesh& mesh) {
  double area = 0;
  for (int k = 0; k < length_of(mesh.edges); ++k)
    area += cross(mesh.born.vertices[k], mesh.born.vertices[mesh.edges[k].next]) / 2;
  return area;
}

TEST(Slabs, AreSmallAndShareOutTheFluid) {
  for (const unsigned seed : {1, 2, 3, 4, 5}) {
    const RodScene scene = crowd(seed);
    const Mesh mesh = generate_mesh(scene, scene.initial, {.near = 0.03, .far = 0.5, .growth = 0.5}, {});
    std::vector<Vec2> vertices(mesh.born.vertices.begin(), mesh.born.vertices.begin() + length_of(mesh.edges));
    const Mesh boundary{.born = {.vertices = vertices}, .edges = mesh.edges};
    const SizeField sizes = usual_sizes(scene, scene.initial, {.near = 0.03, .far = 0.5, .growth = 0.5}, {});
    const std::vector<Slab> slabs = cut_into_slabs(as_slab(boundary, {{0, 0}, {1, 0}, 8}), sizes, 400, vertices);
    EXPECT_GE(slabs.size(), 4) << seed;
    double area = 0;
    for (const Slab& slab : slabs) {
      EXPECT_GT(enclosed_area(slab.mesh), 0);
      area += enclosed_area(slab.mesh);
      for (int k = 0; k < length_of(slab.vertices); ++k)
        ASSERT_EQ(slab.mesh.born.vertices[k], vertices[slab.vertices[k]]);
    }
    EXPECT_NEAR(area, 64 - 25 * 0.03, 1e-10) << seed;
  }
}

TEST(Slabs, JoinToOneGoodMeshThatIsTheSameOnAnyNumberOfThreads) {
  const RodScene scene = crowd(7);
  std::array<Mesh, 2> meshes;
  for (const int threads : {1, 2})
    with_threads(threads, [&] { meshes[threads - 1] = generate_mesh(scene, scene.initial, crowd_mesh, {}); });
  const Mesh& mesh = meshes[0];
  ASSERT_GT(mesh.edges.size(), 6000);
  EXPECT_TRUE(mesh.triangles == meshes[1].triangles && mesh.born.vertices == meshes[1].born.vertices);
  // Euler's formula for 25 holes.
  EXPECT_EQ(2 * mesh.born.vertices.size() + 2 * 24UL, mesh.triangles.size() + mesh.edges.size());
  EXPECT_NO_THROW(std::ignore = neighbours_of(mesh));
  double least = 1;
  for (const Triangle& triangle : mesh.triangles)
    least = std::min(least, cell_quality(mesh, mesh.born, triangle, false));
  EXPECT_GT(least, 0.3);
}

}  // namespace
}  // namespace rodfsi
