#include "stepping/variables/case_variables.h"

#include <fmt/format.h>

#include <Eigen/LU>
#include <algorithm>

#include "core/time/step_report.h"
#include "core/wording.h"

namespace rodfsi {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();
constexpr int most_inner_iterations = 40;
constexpr int most_outer_iterations = 15;
/// A phase or an integral keeps every error that it gets.
constexpr double error_weight = 10;
/// Of the error that a step may make.
constexpr double settled_error = 0.05;
constexpr double tolerance_of_constant_steps = 1e-4;

}  // namespace

CaseVariables::CaseVariables(const RunSettings& settings, const Bodies& bodies, const Columns& columns)
    : settings_(&settings), history_(*settings.variables.estimate), first_(inner_values_of(bodies)) {
  for (const CaseVariable& variable : settings.variables.list) {
    rates_.push_back(variable.rate ? bind(*variable.rate, columns) : Formula());
    auto& own = switches_.emplace_back();
    for (const auto& [when, to] : variable.switches) {
      Formula condition = bind(when, columns);
      own.emplace_back(std::move(condition), bind(to, columns));
    }
  }
}

CaseVariables::Formula CaseVariables::bind(const Quantity& quantity, const Columns& columns) {
  const std::vector<CaseVariable>& list = settings_->variables.list;
  Formula formula{&quantity};
  for (const Quantity::Term& term : quantity.terms) {
    auto place = std::ranges::find(list, term.name, &CaseVariable::name) - list.begin();
    // So that a variable which adds it up gets all of a burst.
    const std::string name = term.name == "dissipation" ? "step_dissipation" : term.name;
    const auto is_it = [&](const Columns::Column& column) { return column.name == name; };
    if (place == std::ssize(list) && term.name != "t") {
      const auto known =
          std::find_if(inputs_.begin(), inputs_.end(), [&](const Input& input) { return is_it(*input.column); });
      place += known - inputs_.begin();
      if (known == inputs_.end())
        inputs_.push_back({&*std::find_if(columns.all().begin(), columns.all().end(), is_it)});
    }
    formula.places.push_back(term.name == "t" ? -1 : static_cast<int>(place));
  }
  return formula;
}

/// NaN if a column is empty.
std::vector<double> CaseVariables::terms_of(const Formula& formula, const InnerState& state) const {
  std::vector<double> terms;
  terms.reserve(formula.places.size());
  for (const int place : formula.places) {
    const Input* input = place >= count() ? &inputs_[place - count()] : nullptr;
    const Vector& from = input != nullptr && input->is_mean() ? state.rates : state.values;
    terms.push_back(input != nullptr && input->is_missing ? missing : (place < 0 ? state.t.t : from[first_ + place]));
  }
  return terms;
}

double CaseVariables::evaluate(const Formula& formula, const InnerState& state) const {
  const std::vector<double> terms = terms_of(formula, state);
  const bool lacks_one = std::ranges::any_of(terms, [](double term) { return std::isnan(term); });
  return lacks_one ? missing : (*formula.quantity)(terms, state.t);
}

Bounds CaseVariables::bounds_of(const Formula& formula, const InnerStretch& along) const {
  return formula.quantity->along(
      {terms_of(formula, along[0]), terms_of(formula, along[1]), terms_of(formula, along[2])}, along[0].t.variables);
}

double CaseVariables::rate(int variable, const InnerState& state) const {
  const Formula& formula = rates_[variable];
  const double value = formula.quantity != nullptr ? evaluate(formula, state) : 0;
  if (std::isfinite(value)) return value;
  const std::string subject = "the rate of variable " + quote(settings_->variables.list[variable].name);
  for (const int place : formula.places) {
    if (place >= count() && inputs_[place - count()].is_missing)
      throw Failure(subject + " reads the column " + quote(inputs_[place - count()].column->name) + ", which is empty",
                    "use one that has a value all the time");
  }
  throw StepFailure(subject + " is not finite", "change its expression so that it stays finite");
}

void CaseVariables::add_variables(std::vector<Variable>& variables) const {
  for (int k = 0; k < count(); ++k) {
    const std::string& name = settings_->variables.list[k].name;
    variables.push_back({name, "variable " + quote(name), first_ + k, Vector::Ones(1), error_weight,
                         dose_share * settings_->variables.list[k].dose});
    const Formula& formula = rates_[k];
    if (formula.quantity == nullptr) continue;
    variables.back().rate = [this, &formula](const InnerState& state) {
      try {
        return evaluate(formula, state);
      } catch (const Failure&) {
        return missing;  // between its ends a step may pass the end of a table
      }
    };
    variables.back().rate_bounds = [this, &formula](const InnerStretch& along) { return bounds_of(formula, along); };
  }
}

void CaseVariables::add_switches(std::vector<Switch>& switches) const {
  for (int k = 0; k < count(); ++k) {
    for (const auto& rule : switches_[k]) {
      const auto holds = [this, &rule](const InnerState& state) { return std::abs(evaluate(rule.first, state)) > 0; };
      const auto bounds = [this, &rule](const InnerStretch& along) { return bounds_of(rule.first, along); };
      switches.push_back({first_ + k, holds, bounds, [this, &rule, k](const InnerState& state) {
                            if (const double value = evaluate(rule.second, state); std::isfinite(value)) return value;
                            throw Failure("a switch of variable " + quote(settings_->variables.list[k].name) +
                                              " has no value to set it to",
                                          "change 'to' so that it stays finite, and reads no column that is empty");
                          }});
    }
  }
}

void CaseVariables::set_initial(Vector& inner) const {
  if (count() > 0) inner.segment(first_, count()) = history_.initial;
}

void CaseVariables::read_initial_columns(Vector& inner) {
  for (int k = 0; k < length_of(inputs_); ++k) {
    const std::optional<double> value = inputs_[k].column->value();
    inputs_[k].is_missing = !value;
    inner[first_input() + k] = value.value_or(0);
  }
}

void CaseVariables::read_late_columns(Vector& inner) {
  for (int k = 0; k < length_of(inputs_); ++k) {
    if (!inputs_[k].column->is_late) continue;
    const std::optional<double> value = inputs_[k].column->value();
    if (!value)
      throw Failure("a variable reads the column " + quote(inputs_[k].column->name) + ", which is empty",
                    "use one that has a value all the time");
    inner[first_input() + k] = *value;
  }
}

Vector CaseVariables::rates_at(Instant t, Vector inner) const {
  for (int k = 0; k < length_of(inputs_); ++k) {
    if (!inputs_[k].column->is_late) inner[first_input() + k] = inputs_[k].column->value().value_or(0);
  }
  return Vector::NullaryExpr(count(), [&](Eigen::Index k) { return rate(static_cast<int>(k), {t, inner, inner}); });
}

double CaseVariables::tolerance_of(int variable, const Stage& stage, double value) const {
  const double share =
      settings_->time.is_adaptive() ? settings_->time.tolerance / error_weight : tolerance_of_constant_steps;
  return settled_error * share *
         errors_->size_of_change(errors_->count() - count() + variable,
                                 std::abs(value - stage.inner_start[first_ + variable]), std::abs(value));
}

double CaseVariables::solve_with_columns_held(const Stage& stage, Vector& inner) const {
  const Vector rates = (inner - stage.inner_base) / stage.gamma;
  const InnerState state{stage.step.end(), inner, rates};
  auto own = inner.segment(first_, count());
  for (int iteration = 0; iteration < most_inner_iterations; ++iteration) {
    Vector now(count());
    for (int k = 0; k < count(); ++k) now[k] = rate(k, state);
    const Vector miss = own - stage.inner_base.segment(first_, count()) - stage.gamma * now;
    Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(count(), count());
    for (int k = 0; k < count(); ++k) {
      for (const int other : rates_[k].places) {
        if (other < 0 || other >= count()) continue;
        const double kept = own[other];
        const double step = 1e-7 * (std::abs(kept) + std::abs(miss[other]));
        own[other] += step > 0 ? step : 1e-20;
        const double changed = rate(k, state);
        slopes(k, other) = (changed - now[k]) / (std::exchange(own[other], kept) - kept);
      }
    }
    const Vector change =
        (Eigen::MatrixXd::Identity(count(), count()) - stage.gamma * slopes).partialPivLu().solve(miss);
    if (!change.allFinite()) break;
    own -= change;
    bool is_small = true;
    for (int k = 0; k < count(); ++k)
      is_small = is_small && std::abs(change[k]) <= 0.01 * tolerance_of(k, stage, own[k]) + 1e-15 * std::abs(own[k]);
    if (is_small) return fastest_rate(slopes);
  }
  throw StepFailure("the case's variables have no solution",
                    "make each 'rate' smooth in them, with tanh in place of a jump, or use 'set'");
}

void CaseVariables::begin(Stage& stage, const VariableErrors& errors) {
  errors_ = &errors;
  iterations_ = 0;
  if (count() == 0) return;
  if (gains_.size() == 0) gains_.setIdentity(count(), count());
  for (Input& input : inputs_) input.is_missing = false;
  Vector guess = stage.inner_guess;
  try {
    solve_with_columns_held(stage, guess);
    stage.inner_guess = guess;
  } catch (const Failure&) {
    // The columns are only foreseen as yet.
  }
}

bool CaseVariables::settle(const Stage& stage, Solution& solution) {
  if (count() == 0) return true;
  Vector& inner = solution.inner;
  for (int k = 0; k < length_of(inputs_); ++k) {
    Input& input = inputs_[k];
    const std::optional<double> value = input.column->is_late ? std::nullopt : input.column->value();
    input.is_missing = !value && !input.column->is_late;
    if (value)
      inner[first_input() + k] =
          input.is_mean() ? stage.inner_start[first_input() + k] + stage.step.dt() * *value : *value;
  }
  solution.fastest_rate = std::max(solution.fastest_rate, solve_with_columns_held(stage, inner));
  if (!settings_->variables.act_back) return true;

  const Vector used = stage.inner_guess.segment(first_, count());
  const Vector miss = inner.segment(first_, count()) - used;
  Vector weights(count());
  for (int k = 0; k < count(); ++k)
    weights[k] = 1 / (tolerance_of(k, stage, inner[first_ + k]) + 1e-15 * std::abs(used[k]) + 1e-100);
  if (iterations_++ > 0) {
    const Vector effect = gains_ * (last_miss_ - miss);
    const Vector heading = last_change_.cwiseProduct(weights).cwiseProduct(weights);
    // A change that is hardly above the solver's errors tells nothing.
    if (last_change_.cwiseProduct(weights).norm() > 3 &&
        std::abs(heading.dot(effect)) > 1e-3 * heading.dot(last_change_))
      gains_ += (last_change_ - effect) * (heading.transpose() * gains_) / heading.dot(effect);
  }
  last_miss_ = miss;
  last_change_ = gains_ * miss;
  inner.segment(first_, count()) = used + last_change_;
  if (last_change_.cwiseProduct(weights).lpNorm<Eigen::Infinity>() <= 1) return true;
  if (iterations_ < most_outer_iterations && last_change_.allFinite()) return false;
  forget_gains();
  throw StepFailure("the case's variables and the columns that they read do not come to agree",
                    "weaken that feedback, or let it pass through a variable that relaxes");
}

void CaseVariables::publish(const InnerPath& path) {
  if (count() == 0) return;
  std::vector<double> times;
  std::vector<Vector> values;
  for (const MotionLevel& level : path.levels()) {
    times.push_back(level.t);
    values.emplace_back(level.inner.segment(first_, count()));
  }
  history_.follow(std::move(times), std::move(values));
}

void CaseVariables::publish(const State& state) {
  if (count() > 0) history_.follow({state.t()}, {state.inner().segment(first_, count())});
}

}  // namespace rodfsi
