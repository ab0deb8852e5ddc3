#include "study/sweep/sweep_plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include "results/json.h"

#include "core/bytes.h"
#include "input/overrides.h"
#include "input/text.h"
#include "study/run/rewrite.h"

namespace rodfsi {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PlannedRun, number, combination, fingerprint, labels, overrides, former, results,
                                   refusal)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SweepPlan, case_name, keys, rods, results, runs, defaults, retired, added_results,
                                   is_search, dimensions)

namespace {

constexpr int plan_format = 1;
constexpr std::size_t most_sweep_messages = 20;

/// The values of one combination. The last key changes fastest.
std::vector<const SweepValue*> values_at(const Sweep& sweep, std::size_t index) {
  std::vector<const SweepValue*> values(sweep.axes.size());
  for (std::size_t k = values.size(); k-- > 0;) {
    const std::vector<SweepValue>& choices = sweep.axes[k].values;
    values[k] = &choices[index % choices.size()];
    index /= choices.size();
  }
  return values;
}

PlannedRun run_with(const Sweep& sweep, const std::vector<const SweepValue*>& values) {
  PlannedRun run{.overrides = sweep.overrides};
  std::set<std::string> sorted;
  for (std::size_t k = 0; k < values.size(); ++k) {
    run.labels.push_back(values[k]->label);
    sorted.insert(run.overrides.emplace_back(sweep.axes[k].key + "=" + values[k]->yaml));
  }
  run.combination = fmt::format("{}", fmt::join(sorted, "\n"));
  return run;
}

class SweepChecker {
 public:
  explicit SweepChecker(const Sweep& sweep) : sweep_(sweep) {
    SweepPlan& plan = checked_.plan;
    plan.case_name = decode_text(sweep.case_file.stem().string(), "the case's name") + ".yaml";
    checked_.inputs[plan.case_name] = sweep.case_text;
    for (const SweepAxis& axis : sweep.axes) plan.keys.push_back(axis.key);
  }

  /// Adds the combinations from `first` up to `end`.
  void add(int first, int end, int jobs) {
    std::vector<std::vector<std::string>> overrides;
    for (int k = first; k < end; ++k) overrides.push_back(run_with(sweep_, values_at(sweep_, k)).overrides);
    std::vector<std::optional<LoadedRun>> loaded(overrides.size());
    if (jobs > 1) loaded = load_side_by_side(sweep_, overrides, jobs, workers_, checked_.inputs);
    for (int k = first; k < end; ++k) add(values_at(sweep_, k), std::move(loaded[k - first]));
  }

  CheckedSweep finish() {
    if (!mistakes_.empty()) fail("");
    return std::move(checked_);
  }

 private:
  void add(const std::vector<const SweepValue*>& values, std::optional<LoadedRun> loaded) {
    PlannedRun run = run_with(sweep_, values);
    try {
      note(loaded ? std::move(*loaded) : load_run(sweep_, run.overrides, checked_.inputs), run);
      checked_.plan.runs.push_back(std::move(run));
    } catch (const MistakesError& error) {
      for (auto [where, message] : error.mistakes()) {
        for (std::size_t k = 0; k < values.size(); ++k) {
          if (where == place_of_override(run.overrides[sweep_.overrides.size() + k]).option) where = values[k]->where;
        }
        note_mistake(fmt::format("{}: {}", where, message), run);
      }
    } catch (const InputError& error) {
      note_mistake(error.what(), run);
    }
  }

  void note(LoadedRun loaded, PlannedRun& run) {
    run.overrides = std::move(loaded.overrides);
    run.fingerprint = std::move(loaded.fingerprint);
    run.results = std::move(loaded.results);
    std::vector<std::string>& results = checked_.plan.results;
    for (const std::string& name : loaded.result_names) {
      if (std::find(results.begin(), results.end(), name) == results.end()) results.push_back(name);
    }
    checked_.plan.dimensions = std::max(checked_.plan.dimensions, loaded.dimensions);
    for (const std::string& name : loaded.body_names) {
      if (rods_.insert(name).second) checked_.plan.rods.push_back(name);
    }
    for (const std::string& warning : loaded.warnings) {
      if (checked_.warnings.size() < most_sweep_messages && said_.insert(warning).second)
        checked_.warnings.push_back(warning);
    }
  }

  /// Each mistake is told once, with the first run that has it.
  void note_mistake(const std::string& line, const PlannedRun& run) {
    if (!said_.insert(line).second) return;
    if (mistakes_.size() == most_sweep_messages) fail("\n(stopped after these; there may be more)");
    mistakes_.push_back(fmt::format("{} (with {})", line, checked_.plan.describe(run)));
  }

  [[noreturn]] void fail(const char* ending) const {
    throw InputError(fmt::format("{}{}", fmt::join(mistakes_, "\n"), ending));
  }

  const Sweep& sweep_;
  ProcessPool workers_;
  CheckedSweep checked_;
  std::set<std::string> rods_;
  std::set<std::string> said_;
  std::vector<std::string> mistakes_;
};

}  // namespace

std::string PlannedRun::name() const {
  return fmt::format("run-{:04}", number);
}

std::string SweepPlan::describe(const PlannedRun& run) const {
  std::vector<std::string> parts;
  parts.reserve(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k) parts.push_back(keys[k] + " = " + run.labels[k]);
  return fmt::format("{}", fmt::join(parts, ", "));
}

CheckedSweep check_sweep(const Sweep& sweep, int jobs, const std::function<void(int checked)>& progress) {
  constexpr double seconds_alone = 0.5;  // until then the start of workers does not pay
  constexpr int runs_per_worker = 16;    // between two looks at the progress
  SweepChecker checker(sweep);
  const Stopwatch checking;
  for (int first = 0, end = 0; first < sweep.runs; first = end) {
    progress(first);
    const bool is_shared = jobs > 1 && checking.seconds() > seconds_alone;
    end = std::min(first + (is_shared ? jobs * runs_per_worker : 1), sweep.runs);
    checker.add(first, end, is_shared ? jobs : 1);
  }
  return checker.finish();
}

PlannedRun first_run_of(const Sweep& sweep) {
  return run_with(sweep, values_at(sweep, 0));
}

void number_runs(SweepPlan& plan, const SweepPlan& earlier, int taken) {
  std::map<int, PlannedRun> unclaimed;
  for (const std::vector<PlannedRun>* runs : {&earlier.runs, &earlier.retired}) {
    for (const PlannedRun& run : *runs)
      unclaimed[run.number] = {
          .number = run.number, .combination = run.combination, .fingerprint = run.fingerprint, .former = run.former};
  }
  int last = std::max(unclaimed.empty() ? 0 : unclaimed.rbegin()->first, taken);
  // The same case comes under another combination when a further key is varied.
  for (const auto identity : {&PlannedRun::combination, &PlannedRun::fingerprint}) {
    std::map<std::string, int> numbers;
    for (const auto& [number, run] : unclaimed) numbers.emplace(run.*identity, number);
    for (PlannedRun& run : plan.runs) {
      const auto found = numbers.find(run.*identity);
      if (run.number != 0 || (run.*identity).empty() || found == numbers.end() || !unclaimed.contains(found->second))
        continue;
      const PlannedRun before = std::move(unclaimed.extract(found->second).mapped());
      run.number = before.number;
      if (before.fingerprint == run.fingerprint) run.former = before.former;
    }
  }
  for (PlannedRun& run : plan.runs) {
    if (run.number == 0) run.number = ++last;
  }
  for (auto& [number, run] : unclaimed) plan.retired.push_back(std::move(run));
}

std::string fingerprint(const std::string& resolved_case, const std::string& geometry) {
  // Results can be found again without a run. Their lines are those of the last section that are indented further.
  std::string text = resolved_case;
  const std::size_t start = text.find("\n  results:", text.find("\noutput:\n"));
  std::size_t end = start;
  while (end != std::string::npos && (end == start || text.compare(end, 4, "\n   ") == 0))
    end = text.find('\n', end + 1);
  if (start != std::string::npos) text.erase(start, end - start);
  return digest(text + '\0' + geometry);
}

std::string fingerprint(const Case& loaded) {
  return fingerprint(loaded.text_for_folder(), loaded.geometry.text + digest_of(loaded.data));
}

std::string to_json(const SweepPlan& plan) {
  nlohmann::json json = plan;
  json["format"] = plan_format;
  return json.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

std::optional<SweepPlan> plan_from_json(const std::string& text) try {
  nlohmann::json json = nlohmann::json::parse(text);
  if (json.at("format") != plan_format) return std::nullopt;
  // Earlier releases lack some of these.
  json.emplace("results", nlohmann::json::array());
  json.emplace("defaults", 1);
  json.emplace("added_results", nlohmann::json::array());
  json.emplace("is_search", false);
  json.emplace("dimensions", 2);
  for (const char* runs : {"runs", "retired"}) {
    for (nlohmann::json& run : json.at(runs)) {
      run.emplace("former", nlohmann::json::array());
      run.emplace("results", "");
      run.emplace("refusal", "");
    }
  }
  auto plan = json.get<SweepPlan>();
  const auto is_whole = [&](const PlannedRun& run) { return run.number > 0 && run.labels.size() == plan.keys.size(); };
  if (plan.dimensions != 2 && plan.dimensions != 3) return std::nullopt;
  if (!std::all_of(plan.runs.begin(), plan.runs.end(), is_whole)) return std::nullopt;
  return plan;
} catch (const nlohmann::json::exception&) {
  return std::nullopt;
}

}  // namespace rodfsi
