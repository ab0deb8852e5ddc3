#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/console.h"
#include "cli/process.h"
#include "core/system/process_pool.h"
#include "study/sweep/local_sweep.h"
#include "study/sweep/slurm.h"

namespace rodfsi {
namespace {

using Mode = SweepOptions::Mode;

SweepFolder open_folder(const SweepOptions& options) {
  SweepFolder::Use use = SweepFolder::Use::whole_sweep;
  if (options.mode == Mode::slurm) use = SweepFolder::Use::submitting;
  if (options.mode == Mode::only) use = SweepFolder::Use::single_run;
  if (options.mode == Mode::gather) use = SweepFolder::Use::reading;
  const SweepRequest& request = options.request;
  std::error_code ignored;
  if (std::filesystem::is_directory(request.file, ignored)) {
    if (request.varied.empty() && request.overrides.empty() && request.folder.empty())
      return {request.file, std::nullopt, use, print_warning};
    throw InputError(
        "rodfsi: a sweep's folder has its plan; name the sweep file or the case to use --vary, --set or -o");
  }

  const Sweep sweep = read_sweep(request);
  Progress progress(options.quiet);
  const Stopwatch checking;
  CheckedSweep checked =
      check_sweep(sweep, std::min(options.jobs > 0 ? options.jobs : usable_cores(), usable_cores()), [&](int done) {
        if (checking.seconds() > 1)
          progress.show(static_cast<double>(done) / sweep.runs, fmt::format("checking {} combinations", sweep.runs));
      });
  for (const std::string& warning : checked.warnings) progress.say("warning: " + warning);
  return {sweep.folder, std::move(checked), use, print_warning};
}

std::string count_of_runs(std::size_t count) {
  return fmt::format("{} run{}", count, count == 1 ? "" : "s");
}

std::vector<const PlannedRun*> announce_work(const SweepFolder& folder, bool quiet) {
  std::vector<const PlannedRun*> runs = folder.unfinished();
  const auto stale =
      std::count_if(runs.begin(), runs.end(), [&](const PlannedRun* run) { return folder.holds_other_case(*run); });
  if (stale > 0) {
    print_message(fmt::format("warning: the case has changed for {}; earlier results move to previous-N in each folder",
                              count_of_runs(stale)));
  }
  const std::size_t finished = folder.plan().runs.size() - runs.size();
  if (finished > 0 && !quiet) print_message("skipping " + count_of_runs(finished) + " that finished earlier");
  return runs;
}

void tell_of_warnings(const SweepFolder& folder, const std::vector<const PlannedRun*>& runs) {
  std::size_t count = 0;
  std::string first;
  for (const PlannedRun* run : runs) {
    const std::vector<std::string> warnings = folder.summary(*run).value_or(Summary()).warnings;
    if (!warnings.empty() && count++ == 0) first = run->name() + ": " + warnings.back();
  }
  if (count > 0)
    print_message(fmt::format("warning: summary.json has warnings in {}, as in {}", count_of_runs(count), first));
}

int gather_results(const SweepFolder& folder) {
  const std::map<std::string, int> counts = folder.write_table_and_report();
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [status, count] : counts) parts.push_back(fmt::format("{} {}", count, status));
  print_result(fmt::format("{}: {}.\nThe table is {}\nThe plots are in {}\n", count_of_runs(folder.plan().runs.size()),
                           fmt::join(parts, ", "), (folder.path() / "sweep.csv").string(),
                           (folder.path() / "report.html").string()));
  return counts.size() == 1 && counts.contains("completed") ? exit_done : exit_simulation_failed;
}

int sweep_here(SweepFolder& folder, const SweepOptions& options) {
  const std::vector<const PlannedRun*> runs = announce_work(folder, options.quiet);
  ProcessPool workers(ProcessPool::Kind::stoppable);
  catch_stop_signals();
  Progress progress(options.quiet);
  const bool could_write =
      run_locally(folder, runs, options.jobs,
                  {.say = [&](const std::string& line) { progress.say(line); },
                   .progress = [&](double done, const std::string& detail) { progress.show(done, detail); },
                   .should_stop = [] { return stop_signal() != 0; }},
                  workers);
  progress.clear();
  tell_of_warnings(folder, runs);
  const int status = gather_results(folder);
  if (stop_signal() == 0) return could_write ? status : exit_cannot_write;
  print_message("interrupted; the same command goes on from here");
  return exit_signal_base + stop_signal();
}

int sweep_on_slurm(const SweepFolder& folder, const SweepOptions& options) {
  SlurmRequest request{
      std::filesystem::read_symlink("/proc/self/exe"), {}, options.jobs, options.sbatch_options, options.runs_per_task};
  for (const PlannedRun* run : announce_work(folder, options.quiet)) request.runs.push_back(run->number);
  if (request.runs.empty()) return gather_results(folder);
  const SlurmJobs jobs = submit_to_slurm(folder, request);
  print_result(fmt::format("Submitted {} as job array{} {}{}.\nJob {} then writes {} and report.html\nLogs are in {}\n",
                           count_of_runs(request.runs.size()), jobs.arrays.size() > 1 ? "s" : "",
                           fmt::join(jobs.arrays, ", "), jobs.cluster.empty() ? "" : " on cluster " + jobs.cluster,
                           jobs.gather, (folder.path() / "sweep.csv").string(), jobs.logs.string()));
  if (jobs.runs_per_task > 1)
    print_result(
        fmt::format("A task does up to {} runs in turn, so its time limit must cover them all\n", jobs.runs_per_task));
  return exit_done;
}

std::string unfinished_numbers(const SweepOptions& options) {
  const SweepFolder folder = open_folder(options);
  std::string numbers;
  for (const PlannedRun* run : announce_work(folder, options.quiet)) numbers += fmt::format("{}\n", run->number);
  return numbers;
}

int run_only(const SweepFolder& folder, const SweepOptions& options) {
  const std::vector<PlannedRun>& runs = folder.plan().runs;
  const auto run =
      std::find_if(runs.begin(), runs.end(), [&](const PlannedRun& other) { return other.number == options.only; });
  if (run == runs.end()) {
    throw InputError(fmt::format("rodfsi: the sweep has no run {}; its numbers are in the first column of {}",
                                 options.only, (folder.path() / "sweep.csv").string()));
  }
  const RunOptions run_options{.quiet = options.quiet};
  Console console(run_options);
  const RunResult result = folder.run(*run, console.hooks());
  const bool interrupted = result.summary.status == Status::interrupted;
  const std::string message = interrupted ? "interrupted; the same command goes on from here" : result.summary.message;
  const int status = console.finish(result.summary.status, message, result.folder);
  if (status == exit_done)
    print_result(fmt::format("{} ({}) is complete.\n", run->name(), folder.plan().describe(*run)));
  return status;
}

}  // namespace

int sweep_command(const SweepOptions& options) {
  if (options.mode != Mode::slurm && !options.sbatch_options.empty())
    throw InputError("rodfsi: a sweep passes the options after '--' to sbatch; add --slurm, or remove them");
  if (options.mode == Mode::prepare) {
    // A pipe starts on the first number at once, so the folder must be free by then.
    print_result(unfinished_numbers(options));
    return exit_done;
  }
  SweepFolder folder = open_folder(options);
  if (options.mode == Mode::slurm) return sweep_on_slurm(folder, options);
  if (options.mode == Mode::only) return run_only(folder, options);
  return options.mode == Mode::gather ? gather_results(folder) : sweep_here(folder, options);
}

}  // namespace rodfsi
