#include "results/checkpoint/checkpoint.h"

#include "model/planar/planar_run.h"
#include "support/mutations.h"
#include "support/sample.h"

namespace rodfsi::case_tests {
namespace {

class Checkpoint : public testing::Test {
 protected:
  [[nodiscard]] Sections after_a_step() const {
    PlanarRun run(simulated.model, [](const std::string& /*notice*/) {});
    run.stepper().step();
    Archive archive;
    StoredCase::of(simulated).serialize(archive);
    Recorded{{100, 7}, {0, 0.001}, 1.5, {"a notice"}}.serialize(archive);
    run.stepper().serialize(archive);
    return std::move(archive).saved();
  }

  Case simulated = read(sample, {"mesh={near: 0.2, far: 1, refinement: 0.5}"});
  Sections sections = after_a_step();
};

TEST_F(Checkpoint, FitsOnlyItsCaseAndOnlyWithEverySection) {
  EXPECT_EQ(decode_checkpoint(encode_checkpoint(sections)), sections);
  ModelRun::require_fit(simulated.model, sections);
  EXPECT_THROW(ModelRun::require_fit(read(sample, {"rods.0.elements=9"}).model, sections), DamagedCheckpoint);
  for (const char* name : {"motion", "step controller", "stability", "notices", "mesh"}) {
    Sections changed = sections;
    changed.at(name) += ' ';
    EXPECT_THROW(ModelRun::require_fit(simulated.model, changed), DamagedCheckpoint) << name;
    changed.erase(name);
    EXPECT_THROW(ModelRun::require_fit(simulated.model, changed), DamagedCheckpoint) << name;
  }
}

TEST_F(Checkpoint, AnyDamageIsSeen) {
  const std::string bytes = encode_checkpoint(sections);
  const std::string body = bytes.substr(22, bytes.size() - 26);
  Random random(3);
  int refused = 0;
  for (int k = 0; k < 1000; ++k) {
    if (const std::string damaged = mutated(bytes, random); damaged != bytes) {
      ASSERT_THROW(static_cast<void>(decode_checkpoint(damaged)), DamagedCheckpoint);
    }
    // Behind the checksum the reader must still stay within its bytes.
    try {
      ModelRun::require_fit(simulated.model, decode_checkpoint_body(mutated(body, random), 1 + k % 4));
    } catch (const DamagedCheckpoint&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace rodfsi::case_tests
