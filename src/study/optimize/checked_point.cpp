#include "study/optimize/checked_point.h"

#include "core/system/process_pool.h"
#include "results/folder.h"

namespace rodfsi {

std::optional<Summary> check_point(const SweepFolder& folder, const char* name, std::vector<std::string> overrides,
                                   const SweepHooks& hooks) {
  std::erase(overrides, unchecked);
  RunRequest request{folder.case_file(), std::move(overrides), folder.path() / name, Earlier::resume};
  ProcessPool pool(ProcessPool::Kind::worker);
  pool.start(0, [&] {
    int steps = 0;
    const RunHooks for_run{.progress = [&](const PlanarRun& run) { steps = run.state().steps; },
                           .should_stop = [&] { return steps >= hooks.most_steps || hooks.should_stop(); }};
    try {
      return std::string(to_string(run_case(request, for_run).summary.status));
    } catch (const CannotResume&) {
      request.earlier = Earlier::keep;
      return std::string(to_string(run_case(request, for_run).summary.status));
    }
  });
  std::optional<ProcessPool::Outcome> outcome;
  while (!outcome && !hooks.should_stop()) outcome = pool.next(0.05);
  if (!outcome || outcome->answer != to_string(Status::completed)) return std::nullopt;
  return read_summary(request.folder / files::summary);
}

}  // namespace rodfsi
