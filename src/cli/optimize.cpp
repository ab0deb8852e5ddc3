#include "study/optimize/optimize.h"

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/console.h"
#include "cli/process.h"
#include "results/folder.h"

namespace rodfsi {
namespace {

std::string optimum_text(const Problem& problem, const Optimum& optimum) {
  const Path& folder = problem.sweep.folder;
  std::string text;
  if (const std::optional<Trial>& best = optimum.best) {
    text = fmt::format("{} after {} runs. The best {}is {}:\n", optimum.has_converged ? "Converged" : "Not converged",
                       optimum.runs, optimum.has_converged ? "" : "so far ", best->run.name());
    for (std::size_t k = 0; k < problem.keys.size(); ++k)
      text += fmt::format("  {} = {}\n", problem.keys[k].key, best->run.labels[k]);
    text += answers_text(best->summary);
    text += fmt::format("Its case is {}\n", (folder / files::best_case).string());
  }
  return text + fmt::format("The runs are in {}\nThe plots are in {}\n", (folder / "sweep.csv").string(),
                            (folder / files::report).string());
}

}  // namespace

int optimize_command(const SweepOptions& options) {
  if (!options.sbatch_options.empty()) throw InputError("rodfsi: optimize takes no options after '--'; remove them");
  const Problem problem = read_problem(options.request);
  catch_stop_signals();
  Progress progress(options.quiet, false);
  const auto say = [&](const std::string& line) { progress.say(line); };
  const SweepHooks hooks{.say = say,
                         .progress = [&](double done, const std::string& detail) { progress.show(done, detail); },
                         .should_stop = [] { return stop_signal() != 0; }};
  const auto tell = [&](const std::string& line) {
    if (!options.quiet) say(line);
  };
  const auto [optimum, could_write] = optimize(problem, options.jobs, {hooks, tell});
  progress.clear();
  for (const std::string& warning : optimum.warnings) print_warning(warning);
  print_result(optimum_text(problem, optimum));
  if (stop_signal() != 0) {
    print_message("interrupted; the same command goes on from here");
    return exit_signal_base + stop_signal();
  }
  if (!could_write) throw OutputError("a run could not write its files; make room, and the same command goes on");
  if (optimum.best) return exit_done;
  print_message("error: " + optimum.error);
  return exit_simulation_failed;
}

}  // namespace rodfsi
