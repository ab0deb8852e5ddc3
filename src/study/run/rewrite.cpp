#include "study/run/rewrite.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "case/stored_case.h"
#include "input/overrides.h"
#include "input/text.h"
#include "input/yaml.h"
#include "results/checkpoint/checkpoint.h"
#include "results/folder.h"
#include "results/old_folders.h"
#include "results/report/report.h"
#include "study/accuracy/error_bars.h"

namespace rodfsi {
namespace {

void require_output_only(const std::vector<std::string>& overrides) {
  for (const std::string& assignment : overrides) {
    const std::string key = folded(assignment);
    if (key.starts_with("output.results") || key.starts_with("output.average")) continue;
    throw InputError(
        fmt::format("--set {}: a report runs nothing, so it can change only 'output.results' and 'output.average'",
                    quote(assignment)));
  }
}

/// The rest of the text stays as it is, so that a sweep still knows the run.
void store_overrides(Manifest& manifest, const std::vector<std::string>& overrides) {
  const std::string original = files::original_of(files::resolved_case);
  for (const std::string& name : {std::string(files::resolved_case), original}) {
    if (name == original && !manifest.is_unchanged(original)) continue;
    Problems problems((manifest / name).string());
    Node root = parse_yaml(read_text(manifest / name), problems);
    for (const std::string& assignment : overrides) apply_override(root, assignment, describe_case, problems);
    manifest.write(name, to_yaml(root));
  }
}

/// The one that a run of this case would have had.
Vec2 window_of(const Path& folder, const Case& stored, const Summary& summary) {
  const Until reason = summary.stopped_by.value_or(Until::end);
  const Vec2& given = stored.output.average;
  if (!stored.output.average_is_open || reason == Until::end)
    return {given.x(), given.x() < summary.time ? std::min(given.y(), summary.time) : given.y()};
  if (reason == Until::condition) return default_window(summary.time, summary.period);
  if (summary.window && stored_value(folder, "output", "average").empty()) return *summary.window;
  if (reason == Until::periodic) return {summary.time - summary.period, summary.time};
  Vec2 last_step = Vec2::Zero();
  read_history(folder / files::history,
               [&](const HistoryRow& row) { last_step = Vec2(last_step.y(), row[HistoryLayout::t].value_or(0)); });
  return last_step;
}

/// Its case.yaml has every value, and only its checkpoint tells which of those the program chose.
void recall_choices(const Path& folder, const std::vector<std::string>& overrides, Case& stored) try {
  const auto began = load_part<StoredCase>(decode_checkpoint(read_file(folder / files::checkpoint).value_or("")));
  mark_as_chosen(stored, began.settings);
  stored.refined = began.refined;
  const bool is_set =
      std::ranges::any_of(overrides, [](const std::string& one) { return folded(one).starts_with("output.average"); });
  if (stored.settings.contains("output.average") &&
      (is_set || stored_value(folder, "output", "average") != meaning_of(began.settings, "output.average")))
    stored.settings.at("output.average").automatic = false;
} catch (const DamagedCheckpoint&) {
  // The bars then lack the parts of the window and the gap.
}

void find_results_again(const Path& folder, const Case& stored, Summary& summary) {
  const TimeSettings& time = stored.model.time;
  if (summary.stopped_by != Until::periodic) summary.period = time.period;
  if (!stored.model.is_steady()) summary.window = window_of(folder, stored, summary);
  if (!stored.model.is_steady() || !summary.errors.empty()) {
    summary.means = Averager::of_history(folder / files::history, stored, summary.span().window).means();
    summary.body_names = stored.body_names();
    summary.rods = length_of(stored.rods);
  }
  Companions companions(folder, stored, nullptr);
  add_error_bars(stored, assess(folder, stored, summary, companions), summary);
}

/// A case that an earlier release took may be refused today. Its run is still worth a report.
std::optional<Case> case_for_results(const Path& folder, const std::vector<std::string>& overrides,
                                     const Notify& notify) try {
  return load_case(folder / files::resolved_case, overrides);
} catch (const InputError& error) {
  if (!overrides.empty() || is_there(folder / files::original_of(files::resolved_case))) throw;
  notify(fmt::format("the results are shown as they were found, since the case is refused today: {}", error.what()));
  return std::nullopt;
}

}  // namespace

std::string value_in(const Node& root, const char* section, const char* key) {
  const Node* node = root.find(section);
  if (node != nullptr && key != nullptr) node = node->find(key);
  return node == nullptr || (node->is_map() && node->items.empty()) ? "" : to_flow_yaml(*node);
}

std::string stored_value(const Path& folder, const char* section, const char* key) try {
  Problems problems("");
  return value_in(parse_yaml(read_text(folder / files::resolved_case), problems), section, key);
} catch (const InputError&) {
  return "";
}

ResultFormulas result_formulas(const std::string& yaml) {
  Problems problems("");
  ResultFormulas results;
  for (const Node& item : parse_yaml(yaml, problems).items) results.emplace_back(item.key, to_flow_yaml(item));
  return results;
}

ResultFormulas stored_results(const Path& folder) {
  return result_formulas(stored_value(folder, "output", "results"));
}

ResultFormulas joined(ResultFormulas results, const ResultFormulas& more) {
  for (const auto& result : more) {
    if (std::ranges::count(results, result.first, &ResultFormulas::value_type::first) == 0) results.push_back(result);
  }
  return results;
}

std::string result_key(const std::string& name) {
  return "output.results." + name;
}

std::string results_override(const ResultFormulas& results) {
  std::vector<std::string> parts;
  for (const auto& [name, formula] : results)
    parts.push_back(fmt::format("{}: {}", to_flow_yaml(Node::scalar(name)), formula));
  return parts.empty() ? "output.results=null" : fmt::format("output.results={}", fmt::join(parts, "\n"));
}

Summary rewrite_run(const Path& folder, const std::vector<std::string>& overrides, const Notify& notify) {
  require_output_only(overrides);
  std::optional<Summary> summary = read_summary(folder / files::summary);
  std::error_code ignored;
  if (!summary && std::filesystem::exists(folder / files::summary, ignored)) {
    throw InputError(fmt::format("'{}' is damaged; run the case again with --resume to restore it",
                                 (folder / files::summary).string()));
  }
  if (!summary) {
    throw InputError(fmt::format("'{}' has neither {} nor sweep.csv; give the result folder of a run or a sweep",
                                 folder.string(), files::summary));
  }
  if (summary->status != Status::completed && !overrides.empty()) {
    throw InputError(
        fmt::format("the run in '{}' is not complete, so it has no results; finish it with --resume", folder.string()));
  }
  if (summary->status != Status::completed) {
    // With no lock, so that it can show a run that is still going.
    Manifest manifest(folder, notify, Manifest::Access::shared);
    adopt_old_run(manifest);
    write_run_report(manifest, *summary);
    return *summary;
  }
  ResultFolder locked(folder, notify);
  const bool has_results = !overrides.empty() || !summary->results.empty() || !stored_results(folder).empty();
  if (std::optional<Case> stored = has_results ? case_for_results(folder, overrides, notify) : std::nullopt) {
    recall_choices(folder, overrides, *stored);
    if (summary->errors.empty()) stored->accuracy = 0;
    find_results_again(folder, *stored, *summary);
    if (!overrides.empty()) store_overrides(locked.manifest(), overrides);
    locked.manifest().write(files::summary, to_json(*summary));
  }
  write_run_report(locked.manifest(), *summary);
  return *summary;
}

}  // namespace rodfsi
