#include "study/optimize/optimum.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include "results/json.h"

#include "input/overrides.h"
#include "input/yaml.h"
#include "results/folder.h"
#include "study/sweep/sweep_folder.h"

namespace rodfsi {
namespace {

constexpr int optimum_format = 1;

std::string unmet_constraints(const Problem& problem, const Merit& merit) {
  std::vector<std::string> parts;
  for (std::size_t k = 0; k < merit.excesses.size(); ++k) {
    if (merit.excesses[k] > 0)
      parts.push_back(fmt::format("{} by {:.3g}", quote(problem.constraints[k].text), merit.excesses[k]));
  }
  return fmt::format("{}", fmt::join(parts, " and "));
}

void note_bounds(const Problem& problem, const Trial& best, double resolution, Optimum& optimum) {
  for (std::size_t k = 0; k < problem.keys.size(); ++k) {
    if (std::min(best.point[k], 1 - best.point[k]) > 2 * resolution) continue;
    const VariedKey& varied = problem.keys[k];
    const bool is_low = best.point[k] < 0.5;
    optimum.bounds.emplace_back(varied.key, is_low ? "from" : "to");
    optimum.warnings.push_back(
        fmt::format("the optimum lies on the {} bound of {}, {}; a wider range may give a better one",
                    is_low ? "lower" : "upper", quote(varied.key), is_low ? varied.from : varied.to));
  }
}

/// But for the solver's errors.
bool is_flat(const std::vector<Trial>& trials, double cost) {
  const auto is_the_same = [&](const Trial& trial) {
    return !trial.merit || std::abs(trial.merit->cost - cost) <= 1e-5 * std::abs(cost);
  };
  return std::count_if(trials.begin(), trials.end(), [](const Trial& trial) { return trial.merit; }) > 1 &&
         std::all_of(trials.begin(), trials.end(), is_the_same);
}

void note_doubts(const std::vector<Trial>& trials, const Trial& best, double resolution, Optimum& optimum) {
  const auto failed = std::find_if(trials.begin(), trials.end(), [&](const Trial& trial) {
    return !trial.merit && distance_between(trial.point, best.point) < 10 * resolution;
  });
  if (failed != trials.end()) {
    optimum.warnings.push_back(
        fmt::format("the optimum lies next to runs that failed, so a better one may lie among those; {}: {}",
                    failed->run.name(), failed->flaw));
  }
  for (const std::string& warning : best.summary.warnings)
    optimum.warnings.push_back(fmt::format("in the best run, {}: {}", best.run.name(), warning));
}

/// The user's own case with the run's values. It reads the folder's copies of its files.
std::string best_case(const Problem& problem, const Trial& best) {
  Problems problems(problem.sweep.case_file.string());
  Node root = parse_yaml(problem.sweep.case_text, problems);
  const auto is_given = [&](const std::string& assignment) {
    return std::ranges::count(problem.sweep.overrides, assignment) > 0;
  };
  for (std::string assignment : best.run.overrides) {
    if (!is_given(assignment) && (assignment == unchecked || assignment.starts_with("output.every="))) continue;
    const std::size_t value = assignment.rfind('=') + 1;
    if (!is_given(assignment) && assignment.substr(0, value).ends_with("file=")) assignment.insert(value, ".sweep/");
    apply_override(root, assignment, describe_case, problems);
  }
  apply_override(root, "output.directory=null", describe_case, problems);
  return fmt::format("# The best case of this optimization, that of {}.\n{}", best.run.name(), to_yaml(root));
}

}  // namespace

std::string describe(const Problem& problem, const Trial& trial) {
  std::vector<std::string> parts;
  parts.reserve(problem.keys.size());
  for (std::size_t k = 0; k < problem.keys.size(); ++k)
    parts.push_back(problem.keys[k].key + " = " + trial.run.labels[k]);
  return fmt::format("{} = {:.6g} with {}", problem.objective,
                     (problem.maximizes ? -1 : 1) * trial.merit.value_or(Merit()).cost + 0.0, fmt::join(parts, ", "));
}

Optimum judge(const Problem& problem, const Search& search, const std::vector<Trial>& trials, Optimum::End end) {
  Optimum optimum{.runs = length_of(trials), .has_converged = end == Optimum::End::ended && search.has_converged()};
  const std::optional<SearchPoint> point = search.best();
  const auto best =
      std::find_if(trials.begin(), trials.end(), [&](const Trial& trial) { return trial.point == point; });
  const Merit merit = best != trials.end() ? best->merit.value_or(Merit()) : Merit();
  if (best != trials.end() && merit.is_feasible()) optimum.best = *best;
  if (end == Optimum::End::none) return optimum;

  if (end == Optimum::End::out_of_runs) {
    optimum.warnings.push_back(
        fmt::format("it ran out of runs, at the {} of 'max_runs', before it had converged; raise that, and the same "
                    "command goes on",
                    problem.max_runs));
  } else if (optimum.best && !optimum.has_converged) {
    optimum.warnings.emplace_back(
        "it has not converged, as each new search finds a little more; lower 'time.tolerance'");
  }
  if (optimum.best && is_flat(trials, merit.cost)) {
    optimum.has_converged = false;
    optimum.warnings = {fmt::format(
        "{} is the same in all runs, to five digits, so no point is better than another; vary keys that it depends on",
        quote(problem.objective))};
  } else if (optimum.best) {
    note_bounds(problem, *best, search.resolution(), optimum);
    note_doubts(trials, *best, search.resolution(), optimum);
  } else if (best != trials.end()) {
    optimum.error =
        fmt::format("no point met the constraints; the closest, {} ({}), misses {}; loosen them, or widen the ranges",
                    best->run.name(), describe(problem, *best), unmet_constraints(problem, merit));
  } else {
    optimum.error = fmt::format("all {} runs failed, such as {}: {}", trials.size(), trials.front().run.name(),
                                trials.front().flaw);
  }
  return optimum;
}

void note_check(const std::optional<Summary>& checked, Optimum& optimum) {
  if (!checked)
    return optimum.warnings.push_back("the check of the best point has not completed, so it has no error bars");
  Summary& best = existing(optimum.best).summary;
  for (const std::string& warning : checked->result_warnings) {
    if (std::ranges::count(best.warnings, warning) == 0) optimum.warnings.push_back("at the best point, " + warning);
  }
  best.results = checked->results;
  best.errors = checked->errors;
}

void write_optimum(Manifest& manifest, const Problem& problem, const std::vector<Trial>& trials,
                   const Optimum& optimum) {
  Json json = {{"format", optimum_format},
               {"values", Json::object()},
               {"results", Json::object()},
               {"errors", Json::object()},
               {"run", nullptr},
               {"runs", optimum.runs},
               {"converged", optimum.has_converged},
               {"message", optimum.error},
               {"warnings", optimum.warnings},
               {"on_bounds", Json::object()},
               {"objective", problem.objective},
               {"goal", problem.maximizes ? "maximize" : "minimize"},
               {"subject_to", Json::array()},
               {"infeasible", Json::array()},
               {"failed", Json::object()}};
  for (const auto& [key, side] : optimum.bounds) json["on_bounds"][key] = side;
  for (const Constraint& constraint : problem.constraints) json["subject_to"].push_back(constraint.text);
  for (const Trial& trial : trials) {
    if (!trial.merit) json["failed"][trial.run.name()] = trial.flaw;
    if (trial.merit && !trial.merit->is_feasible()) json["infeasible"].push_back(trial.run.name());
  }
  if (const std::optional<Trial>& best = optimum.best) {
    json["run"] = best->run.name();
    for (std::size_t k = 0; k < problem.keys.size(); ++k)
      json["values"][problem.keys[k].key] = problem.keys[k].value_at(best->point[k]);
    for (const Answer& answer : best->summary.results)
      json["results"][answer.name] = answer.value ? Json(*answer.value + 0.0) : Json();
    for (const auto& [name, bar] : best->summary.errors) json["errors"][name] = bar.size;
    manifest.write(files::best_case, best_case(problem, *best));
  } else {
    manifest.remove(files::best_case);
  }
  manifest.write(files::optimum, json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace rodfsi
