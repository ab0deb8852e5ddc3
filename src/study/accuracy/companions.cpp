#include "study/accuracy/companions.h"

#include <fmt/format.h>

#include <atomic>
#include <boost/interprocess/anonymous_shared_memory.hpp>
#include <thread>

#include "case/stored_case.h"
#include "core/threads.h"
#include "results/checkpoint/checkpoint.h"
#include "results/folder.h"
#include "results/history_file.h"

namespace rodfsi {
namespace {

constexpr double seconds_between_saves = 5;
constexpr const char* key_file = "key";

std::atomic_ref<int> number_in(const boost::interprocess::mapped_region& region) {
  return std::atomic_ref(*static_cast<int*>(region.get_address()));
}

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
  PlanarRun::require_fit(companion.model, saved);
  return saved;
} catch (const DamagedCheckpoint&) {
  return std::nullopt;
}

Summary run_to_end(const Case& companion, Manifest& manifest, const RunHooks& hooks,
                   const std::function<int()>& most_steps) {
  const std::optional<Sections> start = checkpoint_for(companion, manifest.folder());
  PlanarRun run(
      companion.model, [](const std::string& /*notice*/) {}, start ? &*start : nullptr);
  Stepper& stepper = run.stepper();
  HistoryFile history(manifest, names_of(stepper.columns().infos()),
                      start ? load_part<Recorded>(*start).history : FileMark());
  if (!start && !companion.model.is_steady()) history.add(stepper.columns().values());
  Stopwatch since_save;
  while (!stepper.is_finished()) {
    hooks.progress(run);
    if (hooks.should_stop()) throw Interruption();
    if (run.state().steps >= most_steps()) return {.status = Status::interrupted};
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

}  // namespace

Path Companions::folder_of(const std::string& name) const {
  return folder_ / files::companions / name;
}

/// What is asked of a run's output changes no step of it.
std::string Companions::key_of(const Overrides& changes) const {
  const std::string text = case_->text_for_folder();
  return digest(fmt::format("{}{}", text.substr(0, text.rfind("\noutput:")), fmt::join(changes, "\n")));
}

Summary Companions::simulate(const Path& folder, const Overrides& changes, const RunHooks& hooks,
                             const std::function<int()>& most_steps) const {
  make_directories(folder);
  Manifest manifest(folder, [](const std::string& /*notice*/) {});
  manifest.remove(key_file);
  Summary summary;
  try {
    summary = run_to_end(variant_of(*case_, folder_, changes), manifest, hooks, most_steps);
  } catch (const InputError& error) {
    summary = {.status = Status::failed, .message = error.what()};
  } catch (const SimulationError& error) {
    summary = {.status = Status::failed, .message = error.what()};
  } catch (const std::bad_alloc&) {
    return {.status = Status::failed, .message = "it is out of memory"};
  }
  manifest.write(files::summary, to_json(summary));
  manifest.write(key_file, key_of(changes));
  return summary;
}

Companions::Run Companions::run(const std::string& name, const Overrides& changes, int most_steps) {
  set_most_steps(most_steps);
  while (!beside_.tasks().empty() && !beside_.next(0.05)) {
    if (hooks_->should_stop()) throw Interruption();
  }
  Run found{folder_of(name), {.status = Status::failed, .message = "the run that would tell is not there"}};
  const std::optional<Summary> stored = read_summary(found.folder / files::summary);
  if (stored && read_file(found.folder / key_file) == key_of(changes)) {
    found.summary = *stored;
  } else if (hooks_ != nullptr) {
    hooks_->announce(fmt::format("checking the results against a run with {}", fmt::join(changes, " ")));
    found.summary = simulate(found.folder, changes, *hooks_, [=] { return most_steps; });
  }
  // The one beside may have gone further before it knew.
  if (found.summary.status == Status::interrupted || found.summary.steps > most_steps)
    found.summary = {.status = Status::failed, .message = "it takes far more steps"};
  return found;
}

void Companions::start_beside(const std::string& name, const Overrides& changes) try {
  shared_ = boost::interprocess::anonymous_shared_memory(sizeof(int));
  beside_.start(0, [&] {
    const auto most_steps = [this] { return number_in(existing(shared_)).load(); };
    hooks_->before_solving();
    while (most_steps() == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    if (read_file(folder_of(name) / key_file) != key_of(changes))
      with_threads(1, [&] { std::ignore = simulate(folder_of(name), changes, {}, most_steps); });
    return std::string();
  });
} catch (const ResourceFailure&) {
  // It then comes after the run.
}

void Companions::set_most_steps(int steps) {
  if (shared_) number_in(*shared_) = steps;
}

}  // namespace rodfsi
