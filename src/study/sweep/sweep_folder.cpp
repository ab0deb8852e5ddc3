#include "study/sweep/sweep_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "case/case.h"
#include "results/csv.h"
#include "results/folder.h"
#include "results/old_folders.h"
#include "results/report/report.h"
#include "study/run/rewrite.h"
#include "study/sweep/slurm.h"

namespace rodfsi {
namespace {

constexpr const char* inner_folder = ".sweep";
constexpr const char* plan_file = "plan.json";
constexpr const char* lock_file = "lock";

/// The bytes of the lock file. Run K has the byte K after that of the whole sweep.
constexpr long writing_byte = 0;
constexpr long submitting_byte = 1;
constexpr long whole_sweep_byte = 2;

[[noreturn]] void refuse_busy_folder(const Path& path) {
  throw InputError(
      fmt::format("another rodfsi is running in '{}'; wait for it, or choose another folder with -o", path.string()));
}

std::string cell(std::optional<double> value) {
  return value ? fmt::format(",{}", *value + 0.0) : ",";
}

/// The means of an unfinished run cover only a part of the window, so they are left out.
std::string result_cells(const std::vector<std::string>& rods, int dimensions, const std::optional<Summary>& summary) {
  std::string cells = cell(summary ? std::optional(summary->wall_seconds) : std::nullopt);
  if (!summary || summary->status != Status::completed) return cells + std::string(1 + dimensions * rods.size(), ',');
  cells += cell(summary->means.dissipation);
  std::map<std::string, Vector> velocities;
  for (std::size_t k = 0; k < summary->body_names.size(); ++k)
    velocities[summary->body_names[k]] = summary->means.bodies[k].mean_velocity.value_or(Vector());
  for (const std::string& rod : rods) {
    const Vector& velocity = velocities[rod];
    for (int axis = 0; axis < dimensions; ++axis) cells += axis < velocity.size() ? cell(velocity[axis]) : ",";
  }
  return cells;
}

/// The added ones may not fit a case that has changed since.
Case load_with_results(RunRequest& request, const ResultFormulas& own, const ResultFormulas& added,
                       const KeptChoices& kept) {
  if (!added.empty()) try {
      request.overrides.push_back(results_override(joined(own, added)));
      return load_case(request.case_file, request.overrides, kept);
    } catch (const InputError&) {
      request.overrides.pop_back();
    }
  return load_case(request.case_file, request.overrides, kept);
}

}  // namespace

SweepFolder::SweepFolder(Path path, std::optional<CheckedSweep> checked, Use use, Notify notify)
    : path_(std::move(path)), notify_(std::move(notify)) {
  std::error_code ignored;
  if (checked) {
    require_no_other_results(checked->plan.is_search);
    make_directories(inner(""));
  } else if (!std::filesystem::exists(inner(plan_file), ignored)) {
    throw InputError(
        fmt::format("the folder '{}' holds no sweep; name a sweep file, or a case and --vary", path_.string()));
  }
  const ByteLock writing(inner(lock_file), writing_byte, ByteLock::IfTaken::wait);
  const std::optional<std::string> stored = read_file(inner(plan_file));
  std::optional<SweepPlan> earlier = stored ? plan_from_json(*stored) : std::nullopt;
  if (!earlier && (stored || !checked)) {
    throw InputError(fmt::format("'{}' is damaged or from a later rodfsi; delete it, and run the sweep file again",
                                 inner(plan_file).string()));
  }
  if (earlier && checked && earlier->is_search != checked->plan.is_search) {
    throw InputError(fmt::format("'{}' holds {}; choose another folder with -o", path_.string(),
                                 earlier->is_search ? "an optimization" : "a sweep"));
  }
  plan_ = std::move(earlier).value_or(SweepPlan());
  Manifest manifest(path_, notify_);
  if (std::map<std::string, int> counts; stored && manifest.names().empty()) adopt_old_sweep(manifest, table(counts));
  if (stored && (checked || use != Use::reading)) follow_new_defaults(plan_);
  std::vector<std::string> dropped = plan_.results;
  if (checked) {
    number_runs(checked->plan, plan_);
    checked->plan.added_results = std::move(plan_.added_results);
    plan_ = std::move(checked->plan);
  }
  std::erase_if(dropped, [&](const std::string& name) { return std::ranges::count(plan_.results, name) > 0; });

  const bool is_new = checked && to_json(plan_) != stored;
  const bool is_sweep = use == Use::whole_sweep || use == Use::submitting;
  if (is_new || is_sweep) require_idle();
  if (use == Use::single_run && is_locked(inner(lock_file), whole_sweep_byte, 1)) refuse_busy_folder(path_);
  if (is_sweep)
    in_use_.emplace(inner(lock_file), use == Use::submitting ? submitting_byte : whole_sweep_byte,
                    ByteLock::IfTaken::give_up);
  if (use != Use::reading || checked) store_plan(manifest, checked ? checked->inputs : SweepInputs());
  if (!is_new) return;
  for (const PlannedRun& run : plan_.runs) {
    if (use != Use::single_run) update_results_of(run, dropped);
  }
  if (plan_.is_search) manifest.remove(files::optimum);
  // At once, so that the results of an earlier plan never pass for those of this one.
  write_rows(manifest);
  write_sweep_report(manifest);
}

Path SweepFolder::inner(const std::string& name) const {
  return path_ / inner_folder / name;
}

void SweepFolder::write(const std::function<void(Manifest&)>& work) const {
  const ByteLock writing(inner(lock_file), writing_byte, ByteLock::IfTaken::wait);
  Manifest manifest(path_, notify_);
  work(manifest);
}

void SweepFolder::store_plan(Manifest& manifest, const SweepInputs& inputs) const {
  const auto store = [&](const std::string& name, const std::string& text) {
    if (read_file(inner(name)) != text) manifest.write(Path(inner_folder) / name, text, Durability::survives_power_cut);
  };
  for (const auto& [name, text] : inputs) store(name, text);
  store(plan_file, to_json(plan_));
}

void SweepFolder::extend(CheckedSweep more) {
  int taken = 0;
  for (const PlannedRun& run : plan_.runs) taken = std::max(taken, run.number);
  number_runs(more.plan, {.retired = std::move(plan_.retired)}, taken);
  plan_.retired = std::move(more.plan.retired);
  plan_.runs.insert(plan_.runs.end(), more.plan.runs.begin(), more.plan.runs.end());
  store_inputs(more.inputs);
  for (const PlannedRun& run : more.plan.runs) update_results_of(run, {});
}

/// A later rodfsi resolves the stored case with other defaults, but it is still the case that was planned.
void SweepFolder::follow_new_defaults(SweepPlan& plan) const try {
  if (std::exchange(plan.defaults, defaults_revision) == defaults_revision) return;
  for (PlannedRun& run : plan.runs) {
    if (!run.refusal.empty()) continue;
    if (plan.is_search) run.overrides.emplace_back(unchecked);
    const Case loaded = load_case(inner(plan.case_name), run.overrides, {.readings = readings_});
    const std::string today = fingerprint(loaded);
    if (today != run.fingerprint) run.former.push_back(std::exchange(run.fingerprint, today));
  }
} catch (const InputError&) {
  // A run whose copy is damaged says so when it starts.
}

void SweepFolder::require_no_other_results(bool is_search) const {
  std::error_code ignored;
  if (std::filesystem::exists(path_ / files::summary, ignored)) {
    throw InputError(fmt::format("'{}' holds the results of a single run; choose another folder for the sweep with -o",
                                 path_.string()));
  }
  if (std::filesystem::exists(inner(plan_file), ignored)) return;
  const Manifest manifest(path_, notify_);
  for (const char* name : {files::sweep_table, files::report}) manifest.require_free(name);
  for (const char* name : {files::optimum, files::best_case}) {
    if (is_search) manifest.require_free(name);
  }
}

void SweepFolder::require_idle() const {
  require_no_slurm_jobs(path_);
  if (is_locked(inner(lock_file), submitting_byte, 0)) refuse_busy_folder(path_);
}

bool SweepFolder::holds_planned_case(const PlannedRun& run) const {
  const Path folder = path_ / run.name();
  const std::optional<std::string> resolved = read_file(folder / files::resolved_case);
  if (!resolved) return false;
  const std::string held = fingerprint(read_file(folder / files::unrefined_case).value_or(*resolved),
                                       GeometryCopy::stored_in(folder).text + digest_of(data_copies_in(folder)));
  if (held == run.fingerprint) return true;
  // What was finished under earlier defaults stands. What was not starts again under today's.
  return std::find(run.former.begin(), run.former.end(), held) != run.former.end() &&
         read_summary(folder / files::summary).value_or(Summary()).status == Status::completed;
}

bool SweepFolder::holds_other_case(const PlannedRun& run) const {
  return read_file(path_ / run.name() / files::resolved_case, 1) && !holds_planned_case(run);
}

std::optional<Summary> SweepFolder::summary(const PlannedRun& run) const {
  if (!run.refusal.empty()) return Summary{Status::failed, run.refusal};
  if (unrecorded_failures_.contains(run.number)) return unrecorded_failures_.at(run.number);
  if (!holds_planned_case(run)) return std::nullopt;
  const bool is_active = is_locked(inner(lock_file), whole_sweep_byte + run.number, 1);
  std::optional<Summary> found = read_summary(path_ / run.name() / files::summary);
  if (found && found->status == Status::running && !is_active) found->status = Status::interrupted;
  return found;
}

std::vector<const PlannedRun*> SweepFolder::unfinished() const {
  std::vector<const PlannedRun*> runs;
  for (const PlannedRun& run : plan_.runs) {
    const std::optional<Summary> found = summary(run);
    if (!found || found->status != Status::completed) runs.push_back(&run);
  }
  return runs;
}

std::string SweepFolder::for_worker(const PlannedRun& run) const {
  return encoded(path_.string(), plan_.case_name, plan_.keys, plan_.added_results, run);
}

SweepFolder::SweepFolder(ByteReader& of_parent, std::shared_ptr<GmshReadings> readings)
    : readings_(std::move(readings)) {
  std::string path;
  of_parent.read(path, plan_.case_name, plan_.keys, plan_.added_results, plan_.runs.emplace_back());
  path_ = path;
}

RunResult SweepFolder::run(const PlannedRun& run, const RunHooks& hooks) const {
  const Path folder = path_ / run.name();
  const ByteLock active(inner(lock_file), whole_sweep_byte + run.number, ByteLock::IfTaken::give_up);
  if (!active.is_held()) refuse_busy_folder(folder);
  RunRequest request{inner(plan_.case_name), run.overrides, folder, Earlier::keep,
                     run.name() + ": " + plan_.describe(run)};
  const Case loaded =
      load_with_results(request, result_formulas(run.results), plan_.added_results, {.readings = readings_});
  if (fingerprint(loaded) != run.fingerprint) {
    throw InputError(
        fmt::format("'{}' has changed since the plan; run the sweep file again", request.case_file.string()));
  }
  return holds_planned_case(run) ? resume_or_start(request, hooks, &loaded) : run_case(request, loaded, hooks);
}

void SweepFolder::record_failure(const PlannedRun& run, const std::string& message, bool can_retry) {
  Summary failure = summary(run).value_or(Summary());
  failure.status = Status::failed;
  failure.message = message;
  failure.can_retry = can_retry;
  unrecorded_failures_[run.number] = failure;
  if (!holds_planned_case(run)) return;
  try {
    Manifest manifest(path_ / run.name(), notify_, Manifest::Access::shared);
    adopt_old_run(manifest);
    manifest.write(files::summary, to_json(failure));
    unrecorded_failures_.erase(run.number);
  } catch (const OutputError&) {
    // The table still tells, and the other runs go on.
  }
}

void SweepFolder::set_results(const std::vector<std::string>& overrides) {
  for (const PlannedRun& run : plan_.runs) {
    if (summary(run).value_or(Summary()).status != Status::completed) continue;
    rewrite_run(path_ / run.name(), overrides, notify_);
    plan_.added_results = stored_results(path_ / run.name());
    std::erase_if(plan_.added_results,
                  [&](const auto& result) { return std::ranges::count(plan_.results, result.first) > 0; });
  }
  store_inputs({});
}

/// It gets the planned ones, and keeps those that were added, unless an earlier plan had them.
void SweepFolder::update_results_of(const PlannedRun& run, const std::vector<std::string>& dropped) const {
  if (summary(run).value_or(Summary()).status != Status::completed) return;
  const Path folder = path_ / run.name();
  const ResultFormulas planned = result_formulas(run.results);
  const ResultFormulas stored = stored_results(folder);
  ResultFormulas kept = stored;
  std::erase_if(kept, [&](const auto& result) { return std::ranges::count(dropped, result.first) > 0; });
  const ResultFormulas wanted = joined(planned, kept);
  try {
    if (wanted != stored) rewrite_run(folder, {results_override(wanted)}, notify_);
  } catch (const InputError&) {
    if (wanted == planned) throw;
    rewrite_run(folder, {results_override(planned)}, notify_);  // an added one has read one that is gone
  }
}

std::string SweepFolder::table(std::map<std::string, int>& counts) const {
  std::vector<std::string> results = plan_.results;
  std::vector<std::string> means{mean_dissipation_name};
  for (const std::string& rod : plan_.rods) {
    for (int axis = 0; axis < plan_.dimensions; ++axis) means.push_back(mean_velocity_name(rod, axis));
  }
  struct Row {
    std::string cells;
    std::vector<Answer> answers;
    std::map<std::string, ErrorBar> errors;
  };
  std::vector<Row> rows;
  std::set<std::string> have_bars;
  for (const PlannedRun& run : plan_.runs) {
    const std::optional<Summary> found = summary(run);
    const std::string status = found ? to_string(found->status) : "pending";
    ++counts[status];
    Row& row = rows.emplace_back(found ? Row{run.name(), found->results, found->errors} : Row{run.name()});
    for (const std::string& label : run.labels) row.cells += "," + csv_field(label);
    row.cells += "," + status + result_cells(plan_.rods, plan_.dimensions, found);
    for (const Answer& answer : row.answers) {
      if (std::find(results.begin(), results.end(), answer.name) == results.end()) results.push_back(answer.name);
    }
    for (const auto& [name, bar] : row.errors) have_bars.insert(name);
  }
  std::vector<std::string> with_bars = results;
  with_bars.insert(with_bars.end(), means.begin(), means.end());
  std::erase_if(with_bars, [&](const std::string& name) { return !have_bars.contains(name); });

  std::string text = "run";
  for (const std::string& key : plan_.keys) text += "," + csv_field(key);
  text += ",status,wall_seconds";
  for (const std::string& name : means) text += "," + csv_field(name);
  for (const std::string& name : results) text += "," + csv_field(name);
  for (const std::string& name : with_bars) text += "," + csv_field(name + ".error");
  text += '\n';
  for (const auto& [cells, answers, errors] : rows) {
    text += cells;
    for (const std::string& name : results) {
      const auto answer = std::ranges::find(answers, name, &Answer::name);
      text += cell(answer != answers.end() ? answer->value : std::nullopt);
    }
    for (const std::string& name : with_bars)
      text += cell(errors.contains(name) ? std::optional(errors.at(name).size) : std::nullopt);
    text += '\n';
  }
  return text;
}

std::map<std::string, int> SweepFolder::write_rows(Manifest& manifest) const {
  std::map<std::string, int> counts;
  manifest.write(files::sweep_table, table(counts));
  return counts;
}

std::map<std::string, int> SweepFolder::write_table() const {
  std::map<std::string, int> counts;
  write([&](Manifest& manifest) { counts = write_rows(manifest); });
  return counts;
}

std::map<std::string, int> SweepFolder::write_table_and_report() const {
  std::map<std::string, int> counts;
  write([&](Manifest& manifest) {
    counts = write_rows(manifest);
    write_sweep_report(manifest);
  });
  return counts;
}

}  // namespace rodfsi
