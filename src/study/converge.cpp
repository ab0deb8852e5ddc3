#include "study/converge.h"

#include <fmt/format.h>

#include <algorithm>

#include "case/case.h"
#include "output/folder.h"

namespace rodfsi {
namespace {

using Overrides = std::vector<std::string>;

/// Changes below this share of a result are remeshing and step-size noise.
constexpr double noise_share = 1.5e-3;

/// Fixes what was chosen automatically, so that refining one source leaves the others as they are.
Overrides pinned_defaults(const Case& base) {
  Overrides pinned{"output.every=never"};
  for (const auto& [key, setting] : base.settings) {
    if (setting.automatic && !key.starts_with("output.")) pinned.push_back(key + "=" + setting.meaning);
  }
  return pinned;
}

Overrides refined(const Case& base, const std::string& source, int factor) {
  const Model& model = base.model;
  if (source == "mesh") return {fmt::format("mesh.refinement={}", model.mesh.refinement * factor)};
  if (source == "step" && !model.time.is_adaptive()) return {fmt::format("time.step={}", model.time.step / factor)};
  if (source == "step") {
    const double shrink = std::pow(factor, model.time.scheme == Scheme::bdf2 ? 3 : 2);
    Overrides finer{fmt::format("time.tolerance={}", std::max(model.time.tolerance / shrink, 1e-10)),
                    fmt::format("time.max_step={}", model.time.max_step / factor)};
    if (model.time.step > 0) finer.push_back(fmt::format("time.step={}", model.time.step / factor));
    return finer;
  }
  Overrides finer;
  for (const Node& entry : base.resolved.find("rods")->items) {
    const std::string& elements = entry.find("elements")->text;
    const bool is_number = elements.find_first_not_of("0123456789") == std::string::npos;
    const std::string value =
        is_number ? std::to_string(std::stoi(elements) * factor) : fmt::format("{}*({})", factor, elements);
    finer.push_back(fmt::format("rods.{}.elements={}", entry.find("name")->text, value));
  }
  return finer;
}

/// The results of a run, with the size that each is measured against.
std::vector<ConvergedResult> results_of(const Summary& summary) {
  std::vector<ConvergedResult> results;
  const auto add_vector = [&](const std::string& name, const Vec2& value) {
    results.push_back({name + "_x", value.x(), value.norm()});
    results.push_back({name + "_y", value.y(), value.norm()});
  };
  for (std::size_t k = 0; k < summary.rod_names.size(); ++k) {
    const RodResult& rod = summary.means.rods[k];
    if (summary.steps > 0) add_vector(summary.rod_names[k] + ".displacement", rod.displacement);
    if (rod.mean_velocity) add_vector(summary.rod_names[k] + ".mean_velocity", *rod.mean_velocity);
  }
  if (const std::optional<double> power = summary.means.dissipation)
    results.push_back({"mean_dissipation", *power, std::abs(*power)});
  return results;
}

bool has_deformable_head(const Model& model) {
  const auto deforms = [](const EndSettings& end) { return end.shape == EndShape::head && !end.rigid; };
  return std::any_of(model.rods.begin(), model.rods.end(),
                     [&](const RodSettings& rod) { return deforms(rod.ends[0]) || deforms(rod.ends[1]); });
}

class Study {
 public:
  Study(const RunRequest& request, const RunHooks& hooks, const std::function<void(const std::string&)>& announce)
      : request_(request), hooks_(hooks), announce_(announce), base_(load_case(request.case_file, request.overrides)) {
    study_.folder = request.folder.empty() ? base_.output.directory / "converge" : request.folder;
  }

  Convergence run() {
    const ResultFolder lock(study_.folder);
    const Summary first = run_level("base", {});
    if (first.status != Status::completed)
      return {.folder = study_.folder, .status = first.status, .message = first.message};
    study_.results = results_of(first);
    study_.deformable_head = has_deformable_head(base_.model);
    if (base_.model.has_flow()) refine("mesh", 2);
    if (!base_.model.is_steady()) refine("step", 2);
    // More elements cost little, and a head's slow drift shows only on the finest.
    if (!base_.model.rods.empty()) refine("rod", study_.deformable_head ? 3 : 2);
    write_file(study_.folder / "converge.json", to_json(study_));
    return study_;
  }

 private:
  Summary run_level(const std::string& name, const Overrides& finer) {
    RunRequest level{request_.case_file, request_.overrides, study_.folder / name, Earlier::resume};
    for (const Overrides& more : {pinned_defaults(base_), finer})
      level.overrides.insert(level.overrides.end(), more.begin(), more.end());
    announce_(finer.empty() ? "the case as it is" : fmt::format("{}: {}", name, fmt::join(finer, " ")));
    try {
      return run_case(level, hooks_).summary;
    } catch (const CannotResume&) {
      level.earlier = Earlier::keep;
      return run_case(level, hooks_).summary;
    }
  }

  void refine(const std::string& name, int levels) {
    if (study_.status == Status::interrupted) return;
    ErrorSource& source = study_.sources.emplace_back(ErrorSource{name, refined(base_, name, 2)});
    std::vector<std::vector<ConvergedResult>> sequence{study_.results};
    for (int level = 1; level <= levels && source.failure.empty(); ++level) {
      Summary summary;
      try {
        summary = run_level(fmt::format("{}-{}", name, level), refined(base_, name, 1 << level));
      } catch (const InputError& too_fine) {
        summary = {.status = Status::failed, .message = too_fine.what()};
      }
      if (summary.status == Status::completed) {
        sequence.push_back(results_of(summary));
      } else {
        study_.status = summary.status;
        study_.message = source.failure = summary.message;
      }
    }
    for (std::size_t k = 0; k < study_.results.size(); ++k) {
      ConvergedResult& result = study_.results[k];
      std::vector<double> values;
      values.reserve(sequence.size());
      for (const std::vector<ConvergedResult>& level : sequence) values.push_back(level[k].value);
      result.errors.push_back(values.size() < 3 ? std::nullopt
                                                : std::optional(estimate_error(values, noise_share * result.scale)));
    }
  }

  const RunRequest& request_;
  const RunHooks& hooks_;
  const std::function<void(const std::string&)>& announce_;
  Case base_;
  Convergence study_;
};

}  // namespace

Convergence converge(const RunRequest& request, const RunHooks& hooks,
                     const std::function<void(const std::string&)>& announce) {
  return Study(request, hooks, announce).run();
}

}  // namespace rodfsi
