#include "study/accuracy/companions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/stored_case.h"
#include "core/limits.h"
#include "results/checkpoint/checkpoint.h"
#include "results/folder.h"
#include "results/history_file.h"

namespace rodfsi {
namespace {

constexpr double seconds_between_saves = 5;
constexpr const char* key_file = "key";
constexpr const char* companion_job = "companion";

/// Nothing unless the case can go on from it.
std::optional<Sections> checkpoint_for(const Case& companion, const Path& folder) try {
  Sections saved = decode_checkpoint(read_file(folder / files::checkpoint).value_or(""));
  const auto stored = load_part<StoredCase>(saved);
  const auto [keys, overrides] = stored.differences_from(companion);
  const FileMark history = load_part<Recorded>(saved).history;
  if (!keys.empty() || !overrides.empty() || stored.nodes != StoredCase::of(companion).nodes ||
      load_part<State>(saved).t() > companion.model.time.end ||
      FileMark::of(folder / files::history, history.bytes) != history)
    return std::nullopt;
  ModelRun::require_fit(companion.model, saved);
  return saved;
} catch (const DamagedCheckpoint&) {
  return std::nullopt;
}

Summary run_to_end(const Case& companion, Manifest& manifest, const RunHooks& hooks, int most_steps) {
  const std::optional<Sections> start = checkpoint_for(companion, manifest.folder());
  const std::unique_ptr<ModelRun> started = start_run(
      companion.model, [](const std::string& /*notice*/) {}, start ? &*start : nullptr);
  ModelRun& run = *started;
  Stepper& stepper = run.stepper();
  HistoryFile history(manifest, names_of(stepper.columns().infos()),
                      start ? load_part<Recorded>(*start).history : FileMark());
  if (!start && !companion.model.is_steady()) history.add(stepper.columns().values());
  Stopwatch since_save;
  while (!stepper.is_finished()) {
    hooks.progress(run);
    if (hooks.should_stop()) throw Interruption();
    if (run.state().steps >= most_steps) return {.status = Status::interrupted};
    stepper.step();
    history.add(stepper.columns().values());
    const bool is_due =
        run.state().steps % Stepper::resume_interval == 0 && since_save.seconds() > seconds_between_saves;
    if (!is_due && (!stepper.is_finished() || companion.model.is_steady())) continue;
    Archive archive;
    StoredCase::of(companion).serialize(archive);
    Recorded{history.mark()}.serialize(archive);
    stepper.serialize(archive);
    manifest.write(files::checkpoint, encode_checkpoint(std::move(archive).saved()));
    since_save = Stopwatch();
  }
  history.close();
  const Stop& stop = stepper.stop();
  return {.status = Status::completed,
          .time = run.state().t(),
          .steps = run.state().steps,
          .stopped_by = stop.reason,
          .window = companion.window_after(stop),
          .period = stop.period > 0 ? stop.period : companion.model.time.period};
}

Summary simulate_companion(const Path& folder, const std::string& key, const std::function<Case()>& make,
                           const RunHooks& hooks, int most_steps) {
  make_directories(folder);
  Manifest manifest(folder, [](const std::string& /*notice*/) {});
  manifest.remove(key_file);
  Summary summary;
  try {
    summary = run_to_end(make(), manifest, hooks, most_steps);
  } catch (const InputError& error) {
    summary = {.status = Status::failed, .message = error.what()};
  } catch (const SimulationError& error) {
    summary = {.status = Status::failed, .message = error.what()};
  } catch (const std::bad_alloc&) {
    return {.status = Status::failed, .message = "it is out of memory"};
  }
  manifest.write(files::summary, to_json(summary));
  manifest.write(key_file, key);
  return summary;
}

}  // namespace

Path Companions::folder_of(const std::string& name) const {
  return folder_ / files::companions / name;
}

/// What is asked of a run's output changes no step of it.
std::string Companions::key_of(const Overrides& changes) const {
  const std::string text = case_->text_for_folder();
  return digest(fmt::format("{}{}", text.substr(0, text.rfind("\noutput:")), fmt::join(changes, "\n")));
}

bool Companions::await_beside(int most_steps) {
  bool is_within = true;
  while (beside_ && is_within && !beside_->next(0.01)) {
    if (hooks_->should_stop()) throw Interruption();
    const std::optional<double> steps = beside_->progress(0);
    if (!steps) break;  // it has not begun, so it is quicker here
    is_within = *steps <= most_steps;
  }
  beside_.reset();
  return is_within;
}

Companions::Run Companions::run(const std::string& name, const Overrides& changes, int most_steps) {
  const Summary too_long{.status = Status::failed, .message = "it takes far more steps"};
  if (!await_beside(most_steps)) return {folder_of(name), too_long};
  Run found{folder_of(name), {.status = Status::failed, .message = "the run that would tell is not there"}};
  const std::optional<Summary> stored = read_summary(found.folder / files::summary);
  if (stored && read_file(found.folder / key_file) == key_of(changes)) {
    found.summary = *stored;
  } else if (hooks_ != nullptr) {
    hooks_->announce(fmt::format("checking the results against a run with {}", fmt::join(changes, " ")));
    found.summary = simulate_companion(
        found.folder, key_of(changes), [&] { return variant_of(*case_, folder_, changes); }, *hooks_, most_steps);
  }
  // The one beside may have gone further before it knew.
  if (found.summary.status == Status::interrupted || found.summary.steps > most_steps) found.summary = too_long;
  return found;
}

void Companions::start_beside(const std::string& name, const Overrides& changes) try {
  if (!hooks_->options_of_worker || read_file(folder_of(name) / key_file) == key_of(changes)) return;
  beside_.emplace(ProcessPool::Kind::isolated, *hooks_->options_of_worker)
      .start(0, companion_job,
             encoded(folder_.string(), folder_of(name).string(), changes, key_of(changes), case_->text_for_folder(),
                     case_->settings, case_->refined, *case_->readings));
} catch (const ResourceFailure&) {
  beside_.reset();  // it then comes after the run
}

void Companions::add_job(Jobs& jobs, const RunHooks& hooks) {
  jobs[companion_job] = [&hooks](ByteReader& request) {
    std::string of_run;
    std::string folder;
    Overrides changes;
    std::string key;
    std::string text;
    Case base;
    request.read(of_run, folder, changes, key, text, base.settings, base.refined, *base.readings);
    const auto make = [&] { return variant_of(base, text, of_run, changes); };
    hooks.before_solving();
    std::ignore = simulate_companion(
        folder, key, make, {.progress = progress_for_pool([](const ModelRun& run) { return run.state().steps; })},
        limits::steps + 1);
    return std::string();
  };
}

}  // namespace rodfsi
