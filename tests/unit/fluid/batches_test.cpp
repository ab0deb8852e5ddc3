#include "fluid/batches.h"

#include "mesh/generate.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

TEST(Batches, HoldEachCellOnceAndShareNoVertexWithinAColour) {
  const RodScene scene(square_domain(3), {plain_rod()});
  const Mesh mesh = generate_mesh(scene, scene.initial, {.near = 0.01, .far = 0.1, .growth = 0.1}, {});
  const Batches batches(mesh);
  ASSERT_GT(batches.count(), 2 * length_of(batches.colours()));
  std::vector<int> visits(mesh.triangles.size(), 0);
  for (const std::vector<Batch>& colour : batches.colours()) {
    std::vector<int> owner(mesh.born.vertices.size(), -1);
    for (const Batch& batch : colour) {
      for (int cell = batch.first; cell < batch.end; ++cell) {
        ++visits[cell];
        for (const int vertex : mesh.triangles[cell])
          ASSERT_THAT(std::exchange(owner[vertex], batch.index), testing::AnyOf(-1, batch.index));
      }
    }
  }
  EXPECT_THAT(visits, testing::Each(1));
}

}  // namespace
}  // namespace rodfsi
