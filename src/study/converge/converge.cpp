#include "study/converge/converge.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "input/text.h"
#include "results/folder.h"
#include "study/accuracy/activity.h"
#include "study/accuracy/error_sources.h"
#include "study/sweep/loaded_runs.h"

namespace rodfsi {
namespace {

constexpr const char* inputs_folder = ".inputs";

/// Changes below this share of a result are remeshing and step-size noise.
constexpr double noise_share = 1.5e-3;

/// A quick study has one change to go by, which can vanish by chance.
constexpr double quick_factor = 1.5;
constexpr double quick_coarsening = 0.75;  // a much coarser mesh may need renewing all the time, and cost more
constexpr double quick_noise_share = 5e-4;

/// Shares of the run's motion: what a mesh's lack of symmetry makes of it, what solves leave over, and rounding.
constexpr double symmetry_share = 5e-3;
constexpr double solver_share = 1e-6;
constexpr double still_share = 1e-9;

/// Fixes what was chosen automatically, so that refining one source leaves the others as they are.
Overrides pinned_defaults(const Case& base) {
  Overrides pinned{"output.every=never"};
  for (const auto& [key, setting] : base.settings) {
    if (setting.automatic && !key.starts_with("output.")) pinned.push_back(key + "=" + setting.meaning);
  }
  pinned.emplace_back("accuracy=off");
  return pinned;
}

/// The results of a run: those that every run checks, and how far the bodies and what the flow carries have got.
std::vector<ConvergedResult> results_of(const Path& folder, Summary& summary, const Case& base) {
  std::vector<ConvergedResult> results;
  for (const CheckedValue& value : checked_values(folder, base, summary, OfBodies::all)) results.push_back({value});
  const Activity activity = read_activity(folder, base, summary);
  double reach = 0;
  for (const Activity::OfRod& rod : activity.rods) reach = std::max(reach, rod.reach);
  for (int k = 0; k < length_of(summary.body_names) && !base.model.is_steady(); ++k) {
    const Vector& move = summary.means.bodies[k].displacement;
    const bool is_still = activity.rods[k].reach < still_share * base.model.bodies[k]->length();
    for (int axis = 0; axis < move.size(); ++axis)
      results.push_back(
          {{summary.body_names[k] + ".displacement" + axis_suffix(axis), move[axis], move.norm(), reach, is_still}});
  }
  for (int k = 0; k + 1 < length_of(results); ++k) {
    if (results[k].is_own || !results[k].name.ends_with("_x")) continue;
    results[k].partner = k + 1;
    results[k + 1].partner = k;
  }
  for (const CheckedValue& carried : carried_results(folder, base)) results.push_back({carried});
  return results;
}

/// A vector that is zero by symmetry is all error. The mesh breaks the symmetry, by far less than the run's motion.
void find_zeros(std::vector<ConvergedResult>& results, bool has_mesh) {
  for (int k = 0; k < length_of(results); ++k) {
    ConvergedResult& result = results[k];
    // The mesh is the first source.
    const auto mesh_error = [&](int part) {
      return has_mesh && part >= 0 ? results[part].errors.front().value_or(ErrorEstimate()).error : 0;
    };
    const double error = std::hypot(mesh_error(k), mesh_error(result.partner));
    if (result.at_rest) {
      result.zero = "at rest";
    } else if (result.scale < symmetry_share * result.yardstick &&
               (result.scale < 2 * error || result.scale < solver_share * result.yardstick)) {
      result.zero = result.is_own ? "zero within its error" : "zero by symmetry";
    }
  }
}

bool has_deformable_head(const std::vector<RodSettings>& rods) {
  const auto deforms = [](const EndSettings& end) { return end.shape == EndShape::head && !end.rigid; };
  return std::any_of(rods.begin(), rods.end(),
                     [&](const RodSettings& rod) { return deforms(rod.ends[0]) || deforms(rod.ends[1]); });
}

class Study {
 public:
  Study(const RunRequest& request, Effort effort, const RunHooks& hooks,
        const std::function<void(const std::string&)>& announce)
      : request_(request),
        hooks_(hooks),
        announce_(announce),
        text_(read_text(request.case_file)),
        base_(parse_case(text_, request.case_file, request.overrides)) {
    study_.effort = effort;
    study_.folder = request.folder.empty() ? base_.output.directory / "converge" : request.folder;
  }

  Convergence run() {
    ResultFolder folder(study_.folder, hooks_.notify);
    if (folder.manifest().names().empty()) folder.manifest().require_free(files::convergence);
    copy_case(folder.manifest());
    Summary first = run_level("base", {});
    if (first.status != Status::completed)
      return {.folder = study_.folder, .status = first.status, .message = first.message};
    study_.results = results_of(study_.folder / "base", first, base_);
    std::copy_if(first.results.begin(), first.results.end(), std::back_inserter(study_.without_value),
                 [](const Answer& answer) { return !answer.value; });
    study_.deformable_head = has_deformable_head(base_.rods);
    if (study_.effort == Effort::quick) {
      change_each_once();
    } else {
      if (base_.model.medium.is_meshed) refine(Source::mesh, 2);
      if (!base_.model.is_steady()) refine(Source::step, 2);
      // More elements cost little, and a head's slow drift shows only on the finest.
      if (!base_.rods.empty()) refine(Source::rod, study_.deformable_head ? 3 : 2);
    }
    find_zeros(study_.results, base_.model.medium.is_meshed);
    folder.manifest().write(files::convergence, to_json(study_));
    return study_;
  }

 private:
  /// Those of the study's results, where a run has them.
  using Values = std::vector<std::optional<double>>;

  /// The runs use the copy, so the user may edit the case and its files meanwhile.
  void copy_case(Manifest& manifest) {
    const std::string name = request_.case_file.stem().string() + ".yaml";
    SweepInputs inputs{{name, text_}};
    std::ranges::copy(copy_inputs(base_, inputs), std::back_inserter(request_.overrides));
    make_directories(manifest / inputs_folder);
    for (const auto& [file, text] : inputs) manifest.write(Path(inputs_folder) / file, text);
    request_.case_file = manifest / inputs_folder / name;
  }

  Summary run_level(const std::string& name, const Overrides& finer) {
    RunRequest level{request_.case_file, request_.overrides, study_.folder / name};
    for (const Overrides& more : {pinned_defaults(base_), finer})
      level.overrides.insert(level.overrides.end(), more.begin(), more.end());
    announce_(finer.empty() ? "the case as it is" : fmt::format("{}: {}", name, fmt::join(finer, " ")));
    return resume_or_start(level, hooks_).summary;
  }

  [[nodiscard]] Values base_values() const {
    Values values;
    for (const ConvergedResult& result : study_.results) values.emplace_back(result.value);
    return values;
  }

  /// None if the run fails, which the last source then tells.
  Values values_of(const std::string& name, const Overrides& changes) {
    Values values(study_.results.size());
    if (study_.status == Status::interrupted) return values;
    Summary summary;
    try {
      summary = run_level(name, changes);
    } catch (const InputError& too_fine) {
      summary = {.status = Status::failed, .message = too_fine.what()};
    }
    if (summary.status != Status::completed) {
      study_.status = summary.status;
      study_.message = study_.sources.back().failure = summary.message;
      return values;
    }
    std::map<std::string, double> found;
    for (const ConvergedResult& result : results_of(study_.folder / name, summary, base_))
      found.emplace(result.name, result.value);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (found.contains(study_.results[k].name)) values[k] = found.at(study_.results[k].name);
    }
    return values;
  }

  void refine(Source source, int levels) {
    const std::string name = to_string(source);
    study_.sources.push_back({name, refined(base_, source, 2)});
    std::vector<Values> sequence{base_values()};
    for (int level = 1; level <= levels && study_.sources.back().failure.empty(); ++level)
      sequence.push_back(values_of(fmt::format("{}-{}", name, level), refined(base_, source, 1 << level)));
    for (std::size_t k = 0; k < study_.results.size(); ++k) {
      ConvergedResult& result = study_.results[k];
      std::vector<double> values;
      for (auto level = sequence.begin(); level != sequence.end() && (*level)[k]; ++level)
        values.push_back((*level)[k].value_or(0));
      result.errors.push_back(values.size() < 3 ? std::nullopt
                                                : std::optional(estimate_error(values, noise_share * result.scale)));
    }
  }

  /// Returns the values with that source changed, on top of the changes of the run that gave `before`.
  Values change_once(Source source, double factor, Overrides changes, const Values& before) {
    const std::string name = to_string(source);
    study_.sources.push_back({name, refined(base_, source, 2)});
    for (const std::string& change : refined(base_, source, factor)) changes.push_back(change);
    Values after = values_of("quick-" + name, changes);
    // An error e becomes e / factor^order.
    const double gain = 1 / (1 - std::pow(factor, -assumed_order(base_.model, source)));
    for (std::size_t k = 0; k < after.size(); ++k) {
      study_.results[k].errors.push_back(
          before[k] && after[k] ? std::optional(ErrorEstimate{gain * (before[k].value_or(0) - after[k].value_or(0))})
                                : std::nullopt);
    }
    return after;
  }

  /// The mesh costs most, so it is made coarser, and the other two are refined on that mesh.
  void change_each_once() {
    const Model& model = base_.model;
    Overrides cheaper;
    Values before = base_values();
    if (model.medium.is_meshed && (base_.rods.empty() || model.mesh.refinement * quick_coarsening < 0.5)) {
      change_once(Source::mesh, base_.rods.empty() ? quick_factor : 1.25, {}, before);
    } else if (model.medium.is_meshed) {
      cheaper = refined(base_, Source::mesh, quick_coarsening);
      before = change_once(Source::mesh, quick_coarsening, {}, before);
    }
    if (!model.is_steady())
      change_once(Source::step, base_.rods.empty() ? 1 / quick_factor : quick_factor, cheaper, before);
    if (!base_.rods.empty()) change_once(Source::rod, quick_factor, cheaper, before);
    for (ConvergedResult& result : study_.results)
      result.least_error = model.is_steady() ? 0 : quick_noise_share * result.scale;
  }

  RunRequest request_;
  const RunHooks& hooks_;
  const std::function<void(const std::string&)>& announce_;
  std::string text_;
  Case base_;
  Convergence study_;
};

}  // namespace

double ConvergedResult::total_error() const {
  double sum = 0;
  for (const std::optional<ErrorEstimate>& estimate : errors) sum += estimate ? std::abs(estimate->error) : 0;
  return std::max(sum, least_error);
}

Convergence converge(const RunRequest& request, Effort effort, const RunHooks& hooks,
                     const std::function<void(const std::string&)>& announce) {
  return Study(request, effort, hooks, announce).run();
}

}  // namespace rodfsi
