#include "study/run/rewrite.h"

#include <fmt/core.h>

#include "input/overrides.h"
#include "input/text.h"
#include "input/yaml.h"
#include "report/run_report.h"
#include "results/folder.h"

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
void store_overrides(const Path& file, const std::vector<std::string>& overrides) {
  Problems problems(file.string());
  Node root = parse_yaml(read_text(file), problems);
  for (const std::string& assignment : overrides) apply_override(root, assignment, describe_case, problems);
  write_file(file, to_yaml(root));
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

void find_results_again(const Path& folder, const std::vector<std::string>& overrides, Summary& summary) {
  const ResultFolder lock(folder);
  const Case stored = load_case(folder / files::resolved_case, overrides);
  const TimeSettings& time = stored.model.time;
  if (summary.stopped_by != Until::periodic) summary.period = time.period;
  if (!stored.model.is_steady()) {
    summary.window = window_of(folder, stored, summary);
    summary.means =
        Averager::of_history(folder / files::history, stored, summary.window.value_or(Vec2::Zero())).means();
    summary.body_names = stored.body_names();
    summary.rods = length_of(stored.rods);
  }
  add_answers(folder, stored, summary);
  if (!overrides.empty()) store_overrides(folder / files::resolved_case, overrides);
  write_file(folder / files::summary, to_json(summary));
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

Summary rewrite_run(const Path& folder, const std::vector<std::string>& overrides) {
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
  // Otherwise it takes no lock, so it can show a run that is still going.
  if (summary->status == Status::completed) {
    if (!overrides.empty() || !summary->results.empty() || !stored_value(folder, "output", "results").empty())
      find_results_again(folder, overrides, *summary);
  } else if (!overrides.empty()) {
    throw InputError(
        fmt::format("the run in '{}' is not complete, so it has no results; finish it with --resume", folder.string()));
  }
  write_run_report(folder, *summary);
  return *summary;
}

}  // namespace rodfsi
