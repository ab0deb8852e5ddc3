#include "study/sweep/local_sweep.h"

#include <fmt/format.h>

#include <csignal>
#include <cstring>
#include <set>

namespace rodfsi {
namespace {

constexpr double least_seconds_between_tables = 1;
constexpr double most_time_share_of_tables = 0.02;

constexpr const char* sweep_job = "run of a sweep";
constexpr double seconds_between_looks = 0.02;

/// What a run's summary cannot tell of its process.
struct ProcessEnd {
  std::string error;
  bool could_not_write = false;
  bool can_retry = false;
};

/// Answers with the error, if one is thrown. The run tells of no notices, since the summary has them.
std::string run_in_worker(const SweepFolder& folder, int most_steps, RunHooks hooks) try {
  hooks.progress = progress_for_pool(
      [](const ModelRun& run) { return run.model().is_steady() ? 0 : run.state().t() / run.model().time.end; });
  std::ignore = folder.run(folder.plan().runs.front(), with_step_limit(hooks, most_steps));
  return {};
} catch (const std::exception& error) {
  return encoded(std::string(error.what()), is_about_a_file(error));
}

ProcessEnd end_of(const ProcessPool::Outcome& outcome) {
  ProcessEnd end;
  if (outcome.signal != 0) {
    end.can_retry = outcome.signal == SIGKILL;
    end.error = fmt::format("its process was ended by signal {} ({}){}", outcome.signal, strsignal(outcome.signal),
                            end.can_retry ? "; if memory ran out, lower -j" : "");
  } else if (outcome.answer && !outcome.answer->empty()) {
    ByteReader answer{*outcome.answer};
    answer.read(end.error);
    answer.read(end.could_not_write);
    end.can_retry = end.could_not_write;
  }
  return end;
}

class LocalSweep {
 public:
  LocalSweep(SweepFolder& folder, const std::vector<const PlannedRun*>& runs, int jobs, const SweepHooks& hooks,
             ProcessPool& workers)
      : folder_(folder), runs_(runs), hooks_(hooks), jobs_(jobs), workers_(workers) {}

  bool run() {
    while (!hooks_.should_stop() && ended_ < length_of(runs_)) {
      start_runs();
      if (const auto outcome = workers_.next(seconds_between_looks)) note(outcome->task, end_of(*outcome));
      show_progress();
      refresh_table();
    }
    workers_.ask_to_stop();
    while (const auto outcome = workers_.next()) note(outcome->task, end_of(*outcome));
    tell_of_kept_files();
    return could_write_;
  }

 private:
  void start_runs() {
    for (; started_ < length_of(runs_) && length_of(workers_.tasks()) < jobs_; ++started_) try {
        const PlannedRun& run = *runs_[started_];
        previous_folders_.insert(next_previous_folder(folder_.path() / run.name()));
        workers_.start(started_, sweep_job, encoded(hooks_.most_steps) + folder_.for_worker(run));
      } catch (const ResourceFailure& failure) {
        if (!workers_.tasks().empty()) return;  // there may be room once one has ended
        note(started_, {.error = failure.what(), .can_retry = true});
      }
  }

  void note(int task, const ProcessEnd& end) {
    ++ended_;
    const PlannedRun& run = *runs_[task];
    Summary summary = folder_.summary(run).value_or(Summary());
    // A library that calls exit() leaves neither an error nor a message.
    const bool says_how_it_ended = end.error.empty() && !summary.message.empty();
    if (summary.status != Status::completed && !says_how_it_ended) {
      summary.status = Status::failed;
      summary.message = end.error.empty() ? "its process ended before the run did" : end.error;
      folder_.record_failure(run, summary.message, end.can_retry);
    } else if (!end.error.empty()) {
      hooks_.say(fmt::format("warning: {}: {}", run.name(), end.error));
    }
    could_write_ = could_write_ && !end.could_not_write;
    if (summary.status != Status::failed) return;
    ++failed_;
    hooks_.say(fmt::format("error: {} ({}): {}", run.name(), folder_.plan().describe(run), summary.message));
  }

  void tell_of_kept_files() {
    std::erase_if(previous_folders_, [](const Path& previous) { return !is_there(previous); });
    if (previous_folders_.empty()) return;
    hooks_.say(fmt::format(
        "earlier files are kept in {}{}", previous_folders_.begin()->string(),
        previous_folders_.size() > 1 ? fmt::format(" and {} such folders", previous_folders_.size() - 1) : ""));
  }

  void show_progress() {
    double sum = ended_;
    for (const int task : workers_.tasks()) sum += workers_.progress(task).value_or(0);
    hooks_.progress(std::min(sum / length_of(runs_), 1.0),
                    fmt::format("{} of {} runs done{}", ended_, runs_.size(),
                                failed_ > 0 ? fmt::format(", {} failed", failed_) : ""));
  }

  void refresh_table() {
    if (since_table_.seconds() < table_interval_) return;
    const Stopwatch cost;
    folder_.write_table();
    table_interval_ = std::max(least_seconds_between_tables, cost.seconds() / most_time_share_of_tables);
    since_table_ = Stopwatch();
  }

  SweepFolder& folder_;
  const std::vector<const PlannedRun*>& runs_;
  const SweepHooks& hooks_;
  int jobs_;
  ProcessPool& workers_;
  std::set<Path> previous_folders_;  ///< those that the runs would make
  int started_ = 0;
  int ended_ = 0;
  int failed_ = 0;
  bool could_write_ = true;
  Stopwatch since_table_;
  double table_interval_ = least_seconds_between_tables;
};

}  // namespace

bool run_locally(SweepFolder& folder, const std::vector<const PlannedRun*>& runs, int jobs, const SweepHooks& hooks,
                 ProcessPool& workers) {
  return runs.empty() || LocalSweep(folder, runs, jobs > 0 ? jobs : usable_cores(), hooks, workers).run();
}

void add_sweep_job(Jobs& jobs, const RunHooks& hooks) {
  jobs[sweep_job] = [&hooks, readings = std::make_shared<GmshReadings>()](ByteReader& request) {
    int most_steps = 0;
    request.read(most_steps);
    return run_in_worker(SweepFolder(request, readings), most_steps, hooks);
  };
}

}  // namespace rodfsi
