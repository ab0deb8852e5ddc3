#include "study/run/resume.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>

#include "results/shapes.h"
#include "results/timed_table.h"
#include "study/run/rewrite.h"

namespace rodfsi {
namespace {

/// Returns the overrides that give automatic keys their earlier values.
std::vector<std::string> require_same_physics(const StoredCase& stored, const Case& now, const Path& folder) {
  auto [changed, overrides] = stored.differences_from(now);
  if (changed.empty()) return overrides;
  std::replace(changed.begin(), changed.end(), std::string("domain.file"),
               fmt::format("the contents of domain.file (the folder's {} has the earlier ones)", files::resolved_case));
  throw CannotResume(fmt::format(
      "cannot resume: the case differs from the run in '{}' in {}; undo that, or start again without --resume",
      folder.string(), fmt::join(changed, ", ")));
}

/// Those that the folder's case has and the run did not begin with, unless the request removes them.
ResultFormulas added_results(const StoredCase& stored, const RunRequest& request, const Path& folder) {
  ResultFormulas added = stored_results(folder);
  std::erase_if(added, [&](const auto& result) {
    const std::string key = result_key(result.first);
    return stored.settings.contains(key) || std::ranges::count(request.overrides, key + "=null") > 0;
  });
  return added;
}

void require_tables_as_written(const Sections& checkpoint, const ResultFolder& folder) {
  const FileMark history = load_part<Recorded>(checkpoint).history;
  require_sound(FileMark::of(folder / files::history, history.bytes) == history, "history.csv has changed since");
  require_sound(TimedTable::can_go_on(folder.manifest(), files::shapes, shapes_section, checkpoint),
                "shapes.csv has changed since");
  require_sound(TimedTable::can_go_on(folder.manifest(), files::tracers, tracers_section, checkpoint),
                "tracers.csv has changed since");
}

/// The case as it goes on from the checkpoint.
Case adopt(const Sections& checkpoint, const ResultFolder& folder, const RunRequest& request, Case simulated) {
  const auto stored = load_part<StoredCase>(checkpoint);
  std::vector<std::string> overrides = require_same_physics(stored, simulated, folder.path());
  stored.require_nodes_fit(simulated);
  const ResultFormulas own = result_formulas(value_in(simulated.resolved, "output", "results"));
  const ResultFormulas added = added_results(stored, request, folder.path());
  if (const ResultFormulas all = joined(own, added); all != own) overrides.push_back(results_override(all));
  if (!overrides.empty() || stored.nodes != StoredCase::of(simulated).nodes) {
    overrides.insert(overrides.begin(), request.overrides.begin(), request.overrides.end());
    const Settings chosen = simulated.settings;
    const std::vector<std::string> told = simulated.warnings;
    simulated = load_case(request.case_file, overrides, {stored.nodes, folder.path(), {}, simulated.readings});
    mark_as_chosen(simulated, chosen);
    // No key can cure what comes of the settings that the run keeps.
    for (std::string& warning : simulated.warnings) {
      if (std::find(told.begin(), told.end(), warning) == told.end())
        warning += "; this run keeps its earlier settings, so start again without --resume";
    }
  }
  simulated.refined = stored.refined;
  // The budget was for the run as it was.
  if (meaning_of(stored.settings, "time.end") != meaning_of(simulated.settings, "time.end")) {
    simulated.refined.most_steps = 0;
    simulated.refined.undoing.clear();
  }
  // They stay out of the checkpoint, so that the next resume knows them as added too.
  for (const auto& [name, formula] : added) simulated.settings.erase(result_key(name));
  if (is_automatic(stored.settings, "output.average") && !is_automatic(simulated.settings, "output.average") &&
      meaning_of(stored.settings, "output.average") == value_in(simulated.resolved, "output", "average") &&
      meaning_of(stored.settings, "time.end") != meaning_of(simulated.settings, "time.end")) {
    simulated.warnings.emplace_back(
        "'output.average' is still the window of the earlier end; add --set output.average=null to move it along");
  }
  if (const double t = load_part<State>(checkpoint).t(); t > simulated.model.time.end) {
    throw CannotResume(fmt::format(
        "cannot resume: the run in '{}' is at t = {:.6g}, past 'time.end'; raise that, or start again without --resume",
        folder.path().string(), t));
  }
  ModelRun::require_fit(simulated.model, checkpoint);
  require_tables_as_written(checkpoint, folder);
  return simulated;
}

}  // namespace

std::optional<Sections> find_checkpoint(ResultFolder& folder, const RunRequest& request, Case& simulated,
                                        const Notify& notify) {
  for (const char* name : {files::checkpoint, files::older_checkpoint}) {
    const std::optional<std::string> bytes = read_file(folder / name);
    if (!bytes && errno == ENOENT) continue;
    // It may well be whole, so the run must not start again over it.
    if (!bytes) {
      throw OutputError(fmt::format("cannot read '{}': {}; check its permissions, or start again without --resume",
                                    (folder / name).string(), std::generic_category().message(errno)));
    }
    try {
      Sections checkpoint = decode_checkpoint(*bytes);
      const std::vector<std::string> told = simulated.warnings;
      simulated = adopt(checkpoint, folder, request, simulated);
      for (const std::string& warning : simulated.warnings) {
        if (std::find(told.begin(), told.end(), warning) == told.end()) notify(warning);
      }
      // Or else the next checkpoint would put the damaged one in this one's place.
      if (name == files::older_checkpoint)
        folder.manifest().write(files::checkpoint, *bytes, Durability::survives_power_cut);
      return checkpoint;
    } catch (const DamagedCheckpoint& damage) {
      if (looks_like_checkpoint(*bytes)) folder.manifest().adopt(name);  // damage is nobody's work
      const bool has_older = name == files::checkpoint && std::filesystem::exists(folder / files::older_checkpoint);
      notify(fmt::format("'{}' is damaged: {}; {}", (folder / name).string(), damage.what(),
                         has_older ? "falling back to the checkpoint before it" : "starting from the beginning"));
    }
  }
  return std::nullopt;
}

bool same_output(const Path& folder, const Sections& checkpoint, const Case& simulated) {
  const auto is_same = [&](const char* section, const char* key) {
    return stored_value(folder, section, key) == value_in(simulated.resolved, section, key);
  };
  // A finished run keeps the window that an earlier release chose.
  const bool both_chosen = is_automatic(load_part<StoredCase>(checkpoint).settings, "output.average") &&
                           is_automatic(simulated.settings, "output.average") &&
                           stored_value(folder, "time", "period").empty() &&
                           !stored_value(folder, "output", "average").empty() &&
                           (simulated.model.time.period == 0 ? is_same("output", "average")
                                                             : is_automatic(simulated.settings, "time.period"));
  return (both_chosen || (is_same("output", "average") && is_same("time", "period"))) && is_same("output", "results") &&
         is_same("parameters", nullptr) &&
         (is_same("accuracy", nullptr) || (simulated.accuracy == 0 && stored_value(folder, "accuracy").empty()));
}

}  // namespace rodfsi
