#include "study/optimize/optimize.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/limits.h"
#include "study/optimize/checked_point.h"
#include "study/optimize/step_budget.h"
#include "study/optimize/trials.h"

namespace rodfsi {
namespace {

constexpr double seconds_between_tables = 2;

class Optimizer {
 public:
  Optimizer(const Problem& problem, int jobs, const OptimizationHooks& hooks)
      : problem_(problem),
        jobs_(jobs),
        hooks_(hooks),
        maker_(problem),
        budget_(problem.max_steps),
        search_(maker_.start(), [&problem](SearchPoint point) { return problem.snapped(std::move(point)); }),
        folder_(problem.sweep.folder, empty_plan(), SweepFolder::Use::whole_sweep,
                [&hooks](const std::string& notice) { hooks.say("warning: " + notice); }) {}

  OptimizationResult run() {
    if (maker_.is_checked()) settle_settings();
    Optimum::End end = Optimum::End::none;
    while (end == Optimum::End::none && !hooks_.should_stop() && could_write_) {
      std::vector<SearchPoint> points = search_.next();
      if (points.empty() || length_of(trials_) == problem_.max_runs) {
        end = points.empty() ? Optimum::End::ended : Optimum::End::out_of_runs;
      } else {
        points.resize(std::min(length_of(points), problem_.max_runs - length_of(trials_)));
        try_points(points);
      }
    }
    Optimum optimum = judge(problem_, search_, trials_, end);
    if (maker_.is_checked() && optimum.best && end != Optimum::End::none) {
      hooks_.tell_progress("checking the best point");
      SweepHooks hooks{.should_stop = hooks_.should_stop};
      note_check(check_point(folder_, best_folder, optimum.best->run.overrides, hooks, workers_), optimum);
    }
    write(optimum);
    folder_.write_table_and_report();
    return {optimum, could_write_};
  }

 private:
  CheckedSweep empty_plan() {
    CheckedSweep checked = maker_.plan(search_.next());
    for (const std::string& warning : checked.warnings) hooks_.say("warning: " + warning);
    checked.plan.runs.clear();
    return checked;
  }

  /// The runs of the search take the settings that its start needs, so that their errors change smoothly.
  void settle_settings() {
    constexpr int refined_steps = 10;  // times the budget of a run
    std::vector<std::string> settings{unchecked};
    // A search that is older than this check keeps its runs.
    if (folder_.plan().retired.empty() || is_there(folder_.path() / start_folder)) {
      const CheckedSweep start = maker_.plan({problem_.snapped(maker_.start())});
      folder_.store_inputs(start.inputs);
      hooks_.tell_progress("choosing the numerical settings at the start");
      const SweepHooks hooks{.should_stop = hooks_.should_stop,
                             .most_steps = std::min(budget_.steps(), limits::steps / refined_steps) * refined_steps};
      const PlannedRun& run = start.plan.runs.front();
      if (const auto summary =
              run.refusal.empty() ? check_point(folder_, start_folder, run.overrides, hooks, workers_) : std::nullopt) {
        // The longest step goes with the end, which may vary.
        std::ranges::copy_if(summary->refined, std::back_inserter(settings),
                             [](const std::string& setting) { return !setting.starts_with("time.max_step="); });
      }
    }
    maker_.use_settings(std::move(settings));
  }

  void write(const Optimum& optimum) const {
    folder_.write([&](Manifest& manifest) { write_optimum(manifest, problem_, trials_, optimum); });
  }

  void try_points(const std::vector<SearchPoint>& points) {
    folder_.extend(maker_.plan(points));
    const std::span runs = std::span(folder_.plan().runs).last(points.size());
    const int earlier = runs_done_;
    do {
      run_unfinished(runs);
    } while (!hooks_.should_stop() && could_write_ && budget_.revise(summaries_of(runs)));
    const bool is_news = runs_done_ > earlier;
    for (const PlannedRun& run : runs) {
      const std::optional<std::string> why = budget_.cut_off(summary_of(run));
      if (why && !hooks_.should_stop() && could_write_) folder_.record_failure(run, *why, true);
    }
    for (std::size_t k = 0; k < runs.size(); ++k) {
      const Summary summary = summary_of(runs[k]);
      if (summary.status == Status::completed || summary.status == Status::failed)
        note(maker_.appraise(points[k], runs[k], summary), is_news);
    }
    if (!is_news) return;
    write(judge(problem_, search_, trials_, Optimum::End::none));
    if (since_table_.seconds() < seconds_between_tables) return;
    folder_.write_table_and_report();
    since_table_ = Stopwatch();
  }

  [[nodiscard]] Summary summary_of(const PlannedRun& run) const { return folder_.summary(run).value_or(Summary()); }

  [[nodiscard]] std::vector<Summary> summaries_of(std::span<const PlannedRun> runs) const {
    std::vector<Summary> summaries;
    for (const PlannedRun& run : runs) summaries.push_back(summary_of(run));
    return summaries;
  }

  void run_unfinished(std::span<const PlannedRun> all) {
    std::vector<const PlannedRun*> runs;
    for (const PlannedRun& run : all) {
      if (run.refusal.empty() && budget_.lets_go_on(summary_of(run))) runs.push_back(&run);
    }
    if (runs.empty()) return;
    if (runs_done_ == 0 && !trials_.empty())
      hooks_.tell_progress(fmt::format("going on after {} runs that finished earlier", trials_.size()));
    const SweepHooks for_sweep{
        .say =
            [&](const std::string& line) {
              if (!line.starts_with("error: ")) hooks_.say(line);
            },  // note() tells of those
        .progress =
            [&](double done, const std::string& /*detail*/) {
              const double count = length_of(trials_) + length_of(all) - (1 - done) * length_of(runs);
              hooks_.progress(count / problem_.max_runs, fmt::format("{} of at most {} runs{}", static_cast<int>(count),
                                                                     problem_.max_runs, leader_));
            },
        .should_stop = hooks_.should_stop,
        .most_steps = budget_.steps()};
    runs_done_ += length_of(runs);
    could_write_ = run_locally(folder_, runs, jobs_, for_sweep, workers_);
  }

  void note(const Trial& trial, bool is_news) {
    trials_.push_back(trial);
    search_.tell(trial.point, trial.merit);
    if (!trial.merit && is_news) {
      hooks_.say(fmt::format("warning: {} ({}) counts as a bad point: {}", trial.run.name(),
                             folder_.plan().describe(trial.run), trial.flaw));
    }
    if (!trial.merit || !trial.merit->is_feasible() || search_.best() != trial.point) return;
    budget_.note_best(trial.summary);
    leader_ =
        fmt::format(", best {} = {:.6g}", problem_.objective, (problem_.maximizes ? -1 : 1) * trial.merit->cost + 0.0);
    if (is_news) hooks_.tell_progress(fmt::format("best so far, {}: {}", trial.run.name(), describe(problem_, trial)));
  }

  const Problem& problem_;
  int jobs_;
  const OptimizationHooks& hooks_;
  TrialMaker maker_;
  StepBudget budget_;
  Search search_;
  SweepFolder folder_;
  ProcessPool workers_{ProcessPool::Kind::stoppable};
  std::vector<Trial> trials_;
  std::string leader_;
  int runs_done_ = 0;  ///< since this start
  bool could_write_ = true;
  Stopwatch since_table_;
};

}  // namespace

OptimizationResult optimize(const Problem& problem, int jobs, const OptimizationHooks& hooks) {
  return Optimizer(problem, jobs, hooks).run();
}

}  // namespace rodfsi
