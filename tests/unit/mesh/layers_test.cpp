#include <map>
#include <random>

#include "mesh/adaptation/wall_edges.h"
#include "mesh/generate.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

/// Each side belongs to two cells, or to one and the boundary.
void expect_conforming(const Mesh& mesh) {
  std::map<std::pair<int, int>, int> sides;
  for (const Triangle& triangle : mesh.triangles) {
    for (int k = 0; k < 3; ++k) ++sides[{triangle[k], triangle[(k + 1) % 3]}];
  }
  for (int k = 0; k < length_of(mesh.edges); ++k) ++sides[{mesh.edges[k].next, k}];
  for (const auto& [side, count] : sides) {
    EXPECT_EQ(count, 1);
    EXPECT_TRUE(sides.contains({side.second, side.first}));
  }
}

TEST(Layers, FillTheFluidAndAreAsThinAsAsked) {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> share(0, 1);
  const RodScene scene(square_domain(3), {plain_rod()});
  for (int round = 0; round < 8; ++round) {
    const double thickness = std::pow(10, -2 - 4 * share(random));
    const double from = round % 2 == 0 ? 0 : 2 * share(random);
    const Mesh mesh = generate_mesh(scene, scene.initial, {.near = 0.1, .far = 0.3, .growth = 0.4}, {},
                                    {.layers = {{{{from, 0}, {from + 1, 0}}, thickness}}});
    expect_conforming(mesh);
    double area = 0;
    double lowest = infinity;
    for (const Triangle& triangle : mesh.triangles) {
      const auto [a, b, c] = mesh.born.corners_of(triangle);
      EXPECT_GT(cross(b - a, c - a), 0);
      area += cross(b - a, c - a) / 2;
      if (a.y() > 0) lowest = std::min(lowest, a.y());
    }
    EXPECT_NEAR(area, 9 - 0.03, 1e-10);
    EXPECT_LT(lowest, 3 * thickness);
    EXPECT_LT(mesh.triangles.size(), 3000);
  }
}

}  // namespace
}  // namespace rodfsi
