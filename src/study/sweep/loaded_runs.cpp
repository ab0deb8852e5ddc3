#include "study/sweep/loaded_runs.h"

#include <utility>

#include "core/bytes.h"
#include "study/run/rewrite.h"
#include "study/sweep/sweep_plan.h"

namespace rodfsi {

namespace {

constexpr const char* loading_job = "load";

/// Unless the user has asked for some.
bool drops_frames(const Sweep& sweep, const std::vector<std::string>& overrides) {
  Problems problems(sweep.case_file.string());
  const Node root = parse_with_overrides(sweep.case_text, overrides, problems);
  const Node* output = root.find("output");
  return output == nullptr || (output->is_map() ? output->find("every") == nullptr : output->kind == Node::Kind::null);
}

}  // namespace

std::vector<std::string> copy_inputs(const Case& loaded, SweepInputs& inputs) {
  std::vector<std::string> overrides;
  if (!loaded.geometry.text.empty()) {
    const std::string name =
        "domain-" + fingerprint("", loaded.geometry.text) + Path(loaded.geometry.name()).extension().string();
    inputs[name] = loaded.geometry.text;
    overrides.push_back("domain.file=" + name);
  }
  for (const DataCopy& copy : loaded.data) {
    const std::string name = "data-" + digest(copy.bytes) + ".csv";
    inputs[name] = copy.bytes;
    overrides.push_back(copy.key + "=" + name);
  }
  return overrides;
}

LoadedRun load_run(const Sweep& sweep, std::vector<std::string> overrides, SweepInputs& inputs) {
  if (drops_frames(sweep, overrides)) overrides.emplace_back("output.every=never");
  const Case loaded = parse_case(sweep.case_text, sweep.case_file, overrides, {.readings = sweep.readings});
  LoadedRun run{std::move(overrides),
                fingerprint(loaded),
                value_in(loaded.resolved, "output", "results"),
                {},
                loaded.body_names(),
                loaded.warnings,
                loaded.model.dimensions};
  std::ranges::copy(copy_inputs(loaded, inputs), std::back_inserter(run.overrides));
  for (const NamedQuantity& result : loaded.output.results) run.result_names.push_back(result.name);
  return run;
}

std::vector<std::optional<LoadedRun>> load_side_by_side(const Sweep& sweep,
                                                        const std::vector<std::vector<std::string>>& overrides,
                                                        int jobs, ProcessPool& workers, SweepInputs& inputs) {
  jobs = std::min(jobs, length_of(overrides));
  try {
    workers.reserve(jobs);
    for (int first = 0; first < jobs; ++first) {
      std::map<int, std::vector<std::string>> share;
      for (int k = first; k < length_of(overrides); k += jobs) share[k] = overrides[k];
      workers.start(first, loading_job, encoded(sweep.case_file.string(), sweep.case_text, *sweep.readings, share));
    }
  } catch (const ResourceFailure&) {
    // There is no room for more processes, so the caller loads their shares.
  }
  std::vector<std::optional<LoadedRun>> runs(overrides.size());
  while (const std::optional<ProcessPool::Outcome> outcome = workers.next()) {
    if (!outcome->answer) continue;
    ByteReader answer{*outcome->answer};
    std::map<int, LoadedRun> share;
    answer.read(share, inputs);
    for (auto& [k, run] : share) runs[k] = std::move(run);
  }
  return runs;
}

void add_loading_job(Jobs& jobs) {
  jobs[loading_job] = [](ByteReader& request) {
    std::string file;
    Sweep sweep;
    std::map<int, std::vector<std::string>> share;
    request.read(file, sweep.case_text, *sweep.readings, share);
    sweep.case_file = file;
    std::map<int, LoadedRun> runs;
    SweepInputs inputs;
    for (const auto& [k, overrides] : share) try {
        runs[k] = load_run(sweep, overrides, inputs);
      } catch (const InputError&) {
        break;  // the caller finds the mistake again, and tells of it
      }
    return encoded(runs, inputs);
  };
}

}  // namespace rodfsi
