#include "study/run/run.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include "results/folder.h"

namespace rodfsi {
namespace {

TEST(Run, SaysWhyItFailedEvenIfItsLastFramesCannotBeListed) {
  const Path folder = Path(testing::TempDir()) / ("rodfsi-run-" + std::to_string(getpid()));
  make_directories(folder);
  write_file(folder / "input.yaml", R"yaml(
fluid: {friction: 1}
rods:
  - {name: a, position: [0, 0], length: 1, thickness: 0.05, elements: 4, stiffness: {axial: 90, bending: 0.1},
     spontaneous: {curvature: sqrt(0.45 - t)}}
time: {end: 1, step: 0.1}
)yaml");
  RunHooks hooks;
  hooks.progress = [&](const ModelRun& run) {
    if (run.state().steps == 4) make_directories(folder / "rods.pvd.part" / "in the way");
  };
  const Summary summary = run_case({.case_file = folder / "input.yaml", .folder = folder}, hooks).summary;
  EXPECT_EQ(summary.status, Status::failed);
  EXPECT_THAT(summary.message, testing::HasSubstr("is not finite"));
  EXPECT_EQ(read_summary(folder / files::summary).value_or(Summary()).message, summary.message);
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace rodfsi
