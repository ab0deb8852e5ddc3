#include "study/run/run.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "core/threads.h"
#include "study/accuracy/error_bars.h"
#include "study/accuracy/refining.h"
#include "study/run/recorder.h"
#include "study/run/resume.h"

namespace rodfsi {
namespace {

/// For when the recorder cannot finish, as on a full disk: changes only the summary.
void mark_failed(ResultFolder& folder, const std::string& message) {
  std::optional<Summary> summary = read_summary(folder / files::summary);
  if (!summary) return;
  summary->status = Status::failed;
  summary->message = message;
  summary->can_retry = true;
  try {
    folder.manifest().write(files::summary, to_json(*summary));
  } catch (const OutputError&) {
    // The first error is the one to report.
  }
}

/// What takes most of the memory depends on the medium.
std::string memory_remedy(const Case& simulated) {
  std::vector<std::string> remedies;
  if (simulated.model.medium.is_meshed) remedies.emplace_back("raise 'mesh.near' or 'mesh.far'");
  if (!simulated.model.medium.is_meshed && !simulated.rods.empty())
    remedies.emplace_back("use fewer rods or 'elements'");
  if (!simulated.model.medium.is_meshed && simulated.model.bodies.size() > simulated.rods.size())
    remedies.emplace_back("use fewer bodies");
  if (!simulated.tracers.empty()) remedies.emplace_back("use fewer tracers");
  return fmt::format("{}, or raise the limit of 'ulimit -v' or of the job", fmt::join(remedies, ", "));
}

/// They may have been set long ago, for another program.
std::optional<std::string> inherited_options_warning() {
  for (const char* name : {"PETSC_OPTIONS", "PETSC_OPTIONS_YAML"}) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != '\0')
      return fmt::format(
          "PETSc takes the options {} from {} in the environment; unset it unless they are meant for rodfsi",
          quote(value), name);
  }
  return std::nullopt;
}

bool has_reached_end(const Sections& checkpoint, const TimeSettings& time) {
  const auto state = load_part<State>(checkpoint);
  const auto stop = load_part<Stop>(checkpoint);
  if (stop.until_meaning != time.until_meaning) return false;
  return state.steps > 0 && state.t() == (stop.reason == Until::end ? time.end : stop.time);
}

/// How one round has ended, and the case of the next if there is one.
struct Round {
  Summary summary;
  std::optional<Case> next;
};

/// Checks the results of a run that has reached its end, and writes them if they stand.
Round complete(const ResultFolder& folder, const Case& simulated, ModelRun& run, Recorder& recorder,
               Companions& companions, const RunHooks& hooks) {
  Summary summary = recorder.conclude(&run, {Status::completed});
  const Stopwatch checking;
  const Assessment assessment = assess(folder.path(), simulated, summary, companions);
  summary.seconds["checking"] = checking.seconds();
  summary.wall_seconds = recorder.wall_seconds();
  if (std::optional<Case> next = refine_further(folder.path(), simulated, summary, assessment, hooks))
    return {summary, std::move(next)};
  add_error_bars(simulated, assessment, summary);
  summary = recorder.finish(&run, summary);
  for (const std::string& warning : summary.warnings) {
    if (!recorder.has_notice(warning) && std::ranges::count(simulated.warnings, warning) == 0 &&
        std::ranges::count(folder.manifest().notices(), warning) == 0)
      hooks.notify(warning);
  }
  return {summary};
}

Round simulate(ResultFolder& folder, const Case& simulated, std::optional<Sections> start, const RunHooks& hooks) {
  Recorder recorder(folder, simulated, start ? &*start : nullptr);
  Companions companions(folder.path(), simulated, &hooks);
  if (simulated.accuracy > 0 && thread_count() > 1)
    companions.start_beside(first_companion, coarser_settings(simulated));
  const auto notify = [&](const std::string& notice) {
    recorder.add_notice(notice);
    hooks.notify(notice);
  };
  std::unique_ptr<ModelRun> run;
  const auto finish = [&](Status status, const std::string& message, bool can_retry = false) -> Round {
    ModelRun* made = run.get();
    const Summary summary = recorder.conclude(made, {.status = status, .message = message, .can_retry = can_retry});
    // With more room it may succeed, and then gives what it would have given.
    if (status == Status::failed && !can_retry && !simulated.refined.undoing.empty())
      return {summary, undo_refining(folder.path(), simulated, summary)};
    return {recorder.finish(made, summary)};
  };
  const auto now = [&] { return run ? run->state().t() : 0; };
  try {
    if (const std::optional<std::string> warning = inherited_options_warning()) {
      if (!recorder.has_notice(*warning)) recorder.add_notice(*warning);
      hooks.notify(*warning);
    }
    run = start_run(simulated.model, notify, start ? &*start : nullptr);
    if (!start) recorder.record(*run);
    start.reset();
    while (!run->stepper().is_finished()) {
      hooks.progress(*run);
      if (hooks.should_stop())
        return finish(Status::interrupted, fmt::format("interrupted at t = {:.6g}; go on with --resume", now()));
      if (const int most = simulated.refined.most_steps; most > 0 && run->state().steps >= most)
        return finish(Status::failed, "it takes more steps than the budget allows");
      run->stepper().step(infinity, [&] { recorder.record_part(*run); });
      recorder.record(*run);
    }
    return complete(folder, simulated, *run, recorder, companions, hooks);
  } catch (const Interruption&) {
    return finish(Status::interrupted, "interrupted while its results were being checked; go on with --resume");
  } catch (const Failure& failure) {
    return finish(Status::failed, fmt::format("{} at t = {:.6g}; {}", failure.what(), now(), failure.remedy()),
                  dynamic_cast<const ResourceFailure*>(&failure) != nullptr);
  } catch (const RunFailure& failure) {
    return finish(Status::failed, failure.what(), failure.can_retry());
  } catch (const SimulationError& error) {
    return finish(Status::failed, error.what());
  } catch (const std::bad_alloc&) {
    return finish(Status::failed, fmt::format("out of memory at t = {:.6g}; {}", now(), memory_remedy(simulated)),
                  true);
  } catch (const std::exception& error) {
    try {
      finish(Status::failed, error.what(), is_about_a_file(error));
    } catch (const OutputError&) {
      mark_failed(folder, error.what());
    }
    throw;
  }
}

}  // namespace

std::function<void(const ModelRun&)> progress_for_pool(std::function<double(const ModelRun&)> measure) {
  constexpr double seconds_between_reports = 0.05;
  return [measure = std::move(measure), since = std::optional<Stopwatch>()](const ModelRun& run) mutable {
    if (since && since->seconds() < seconds_between_reports) return;
    report_progress(measure(run));
    since.emplace();
  };
}

RunHooks with_step_limit(const RunHooks& hooks, int most_steps) {
  const auto steps = std::make_shared<int>(0);
  RunHooks limited = hooks;
  limited.progress = [steps, progress = hooks.progress](const ModelRun& run) {
    *steps = run.state().steps;
    progress(run);
  };
  limited.should_stop = [=, should_stop = hooks.should_stop] { return *steps >= most_steps || should_stop(); };
  return limited;
}

RunResult resume_or_start(RunRequest request, const RunHooks& hooks, const Case* loaded) {
  const auto run = [&](Earlier earlier) {
    request.earlier = earlier;
    return loaded != nullptr ? run_case(request, *loaded, hooks) : run_case(request, hooks);
  };
  try {
    return run(Earlier::resume);
  } catch (const CannotResume&) {
    return run(Earlier::keep);
  }
}

RunResult run_case(const RunRequest& request, const RunHooks& hooks) {
  const std::optional<Path> spares = request.earlier == Earlier::resume ? std::optional(request.folder) : std::nullopt;
  return run_case(request, load_case(request.case_file, request.overrides, {.folder = spares}), hooks);
}

RunResult run_case(const RunRequest& request, Case simulated, const RunHooks& hooks) {
  for (const std::string& warning : simulated.warnings) hooks.notify(warning);
  ResultFolder folder(request.folder.empty() ? simulated.output.directory : request.folder, hooks.notify);
  folder.require_room_for(simulated, request.case_file);
  if (!folder.is_guarded())
    hooks.notify("this file system has no locks, so nothing keeps a second run out of '" + folder.path().string() +
                 "'");

  std::optional<Sections> start;
  if (request.earlier == Earlier::resume) start = find_checkpoint(folder, request, simulated, hooks.notify);
  if (start && has_reached_end(*start, simulated.model.time)) {
    const std::optional<Summary> summary = read_summary(folder / files::summary);
    if (summary && summary->status == Status::completed && same_output(folder.path(), *start, simulated)) {
      return {*summary, folder.path()};
    }
  }
  for (bool is_first = true;; is_first = false) {
    simulated.caption = request.caption;
    if (is_first) {
      hooks.before_solving();
      if (!start && request.earlier == Earlier::overwrite) folder.delete_earlier_run();
      if (!start) folder.keep_earlier_run();
    }
    Round round = simulate(folder, simulated, std::exchange(start, {}), hooks);
    if (!round.next) return {round.summary, folder.path()};
    const std::string unrefined = read_file(folder / files::unrefined_case).value_or(simulated.text_for_folder());
    folder.delete_earlier_run();
    folder.manifest().write(files::unrefined_case, unrefined);
    simulated = std::move(*round.next);
  }
}

}  // namespace rodfsi
