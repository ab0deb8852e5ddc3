#include "study/optimize/checked_point.h"

#include "results/folder.h"

namespace rodfsi {
namespace {

constexpr const char* point_job = "checked point";

}  // namespace

std::optional<Summary> check_point(const SweepFolder& folder, const char* name, std::vector<std::string> overrides,
                                   const SweepHooks& hooks, ProcessPool& workers) {
  std::erase(overrides, unchecked);
  const Path own = folder.path() / name;
  workers.start(0, point_job, encoded(folder.case_file().string(), overrides, own.string(), hooks.most_steps));
  std::optional<ProcessPool::Outcome> outcome;
  while (!(outcome = workers.next(0.05))) {
    if (hooks.should_stop()) workers.ask_to_stop();
  }
  if (outcome->answer != to_string(Status::completed)) return std::nullopt;
  return read_summary(own / files::summary);
}

void add_point_job(Jobs& jobs, const RunHooks& hooks) {
  jobs[point_job] = [&hooks](ByteReader& asked) -> std::string {
    std::string case_file;
    std::vector<std::string> overrides;
    std::string folder;
    int most_steps = 0;
    asked.read(case_file, overrides, folder, most_steps);
    return to_string(
        resume_or_start({case_file, overrides, folder}, with_step_limit(hooks, most_steps)).summary.status);
  };
}

}  // namespace rodfsi
