#include "study/optimize/trials.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "case/stored_case.h"

namespace rodfsi {
namespace {

constexpr std::string_view parameter_prefix = "parameters.";

std::optional<Case> unless_refused(const Sweep& sweep, const std::vector<std::string>& overrides) try {
  return parse_case(sweep.case_text, sweep.case_file, overrides, {.readings = sweep.readings});
} catch (const InputError&) {
  return std::nullopt;
}

void add_to(CheckedSweep& all, CheckedSweep one) {
  std::vector<PlannedRun> runs = std::move(all.plan.runs);
  runs.push_back(std::move(one.plan.runs.front()));
  all.plan = std::move(one.plan);
  all.plan.runs = std::move(runs);
  all.inputs.merge(one.inputs);
  if (all.warnings.empty()) all.warnings = std::move(one.warnings);
}

}  // namespace

TrialMaker::TrialMaker(const Problem& problem) : problem_(&problem) {
  if (const std::optional<Case> own = unless_refused(problem.sweep, problem.sweep.overrides))
    own_settings_ = own->settings;
  // The start alone tells little: a key that takes whole numbers has one there.
  const std::vector<SearchPoint> points =
      Search(start(), [&](SearchPoint point) { return problem.snapped(std::move(point)); }).next();
  std::vector<Case> valid;
  std::optional<SearchPoint> refused;
  for (std::size_t k = 0; k < points.size() && valid.size() < 2; ++k) {
    std::optional<Case> loaded = unless_refused(problem.sweep, first_run_of(problem.sweep_at(points[k])).overrides);
    if (loaded) valid.push_back(std::move(*loaded));
    if (!loaded && !refused) refused = points[k];
  }
  if (valid.size() < 2 && refused) throw InputError(plan({*refused}).plan.runs.front().refusal);
  require_names(valid.front());
  parameters_ = valid.front().parameters;
  is_checked_ = valid.front().accuracy > 0;
}

void TrialMaker::require_names(const Case& loaded) const {
  std::vector<std::string> results;
  results.reserve(loaded.output.results.size());
  for (const NamedQuantity& result : loaded.output.results) results.push_back(result.name);
  std::vector<std::string> mistakes;
  const auto require = [&](const std::string& name, const std::string& where) {
    if (std::find(results.begin(), results.end(), name) != results.end()) return;
    mistakes.push_back(fmt::format("{}: {} is none of the case's 'output.results'; {}", where, quote(name),
                                   results.empty() ? "add it there" : "add it there, or " + suggestion(name, results)));
  };
  require(problem_->objective, problem_->objective_where);
  for (const Constraint& constraint : problem_->constraints) {
    for (const Quantity::Term& term : constraint.excess.terms) {
      if (!loaded.parameters.values().contains(term.name)) require(term.name, constraint.where);
    }
  }
  if (!mistakes.empty()) throw InputError(fmt::format("{}", fmt::join(mistakes, "\n")));
}

SearchPoint TrialMaker::start() const {
  SearchPoint point;
  for (const VariedKey& varied : problem_->keys) {
    const std::string text = meaning_of(own_settings_, varied.key);
    double own = infinity;
    if (std::from_chars(text.data(), text.data() + text.size(), own).ptr != text.data() + text.size()) own = infinity;
    const double value = varied.start.value_or(own);
    point.push_back(value >= varied.from && value <= varied.to ? varied.share_of(value) : 0.5);
  }
  return point;
}

CheckedSweep TrialMaker::plan(const std::vector<SearchPoint>& points) const {
  CheckedSweep all;
  for (const SearchPoint& point : points) {
    Sweep one = problem_->sweep_at(point);
    one.overrides.insert(one.overrides.end(), settings_.begin(), settings_.end());
    try {
      add_to(all, check_sweep(one, 1, [](int /*checked*/) {}));
    } catch (const InputError& error) {
      all.plan.runs.emplace_back(first_run_of(one)).refusal = error.what();
    }
  }
  all.plan.is_search = true;
  return all;
}

double TrialMaker::value_of(const std::string& name, const Trial& trial) const {
  for (const Answer& answer : trial.summary.results) {
    if (answer.name != name) continue;
    if (!answer.value) throw BadValue(fmt::format("{} has no value: {}", quote(name), answer.reason));
    return *answer.value;
  }
  Constants set;
  for (std::size_t k = 0; k < problem_->keys.size(); ++k) {
    const VariedKey& varied = problem_->keys[k];
    if (folded(varied.key).starts_with(parameter_prefix))
      set[varied.key.substr(parameter_prefix.size())] = varied.value_at(trial.point[k]);
  }
  Constants values = parameters_.following(set);
  values.insert(parameters_.values().begin(), parameters_.values().end());
  if (!values.contains(name)) throw BadValue(fmt::format("its summary lacks {}; delete its folder", quote(name)));
  return values.at(name);
}

Trial TrialMaker::appraise(const SearchPoint& point, const PlannedRun& run, const Summary& summary) const {
  Trial trial{.point = point, .run = run, .summary = summary, .flaw = summary.message};
  if (summary.status != Status::completed) return trial;
  try {
    Merit merit{(problem_->maximizes ? -1 : 1) * value_of(problem_->objective, trial)};
    for (const Constraint& constraint : problem_->constraints) {
      std::vector<double> terms;
      terms.reserve(constraint.excess.terms.size());
      for (const Quantity::Term& term : constraint.excess.terms) terms.push_back(value_of(term.name, trial));
      if (!any_number.allows(merit.excesses.emplace_back(constraint.excess(terms))))
        throw BadValue(fmt::format("the constraint {} is not finite", quote(constraint.text)));
    }
    if (!any_number.allows(merit.cost)) throw BadValue(quote(problem_->objective) + " is too large to compare");
    trial.merit = std::move(merit);
  } catch (const BadValue& bad) {
    trial.flaw = bad.what();
  }
  return trial;
}

}  // namespace rodfsi
