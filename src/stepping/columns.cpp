#include "stepping/stepper.h"

#include <map>

namespace rodfsi {
namespace {

void add_general_columns(const TimeSettings& time, const Observation& seen, Columns& columns) {
  const auto once_solved = [&seen](auto value) {
    return [&seen, value] { return seen.rates ? std::optional<double>(value(*seen.rates)) : std::nullopt; };
  };
  const auto add_power = [&](const char* name, double Powers::*power, Timing timing) -> Columns::Column& {
    return columns.add({}, name, "the terms of the [energy balance](method.md#energy-balance)",
                       once_solved([power](const Rates& rates) { return rates.powers.*power; }), timing);
  };
  columns.add({}, "t", "the time", [&] { return seen.step.to; });
  columns.add({}, "dt", "the step", once_solved([&seen](const Rates& /*rates*/) { return seen.step.dt(); }),
              Timing::held);
  columns.add({}, "energy", "elastic and contact energy", [&] { return seen.energy; });
  add_power("dissipation", &Powers::dissipation, Timing::rate).sum = {{"step_dissipation"}};
  add_power("step_dissipation", &Powers::mean_dissipation, Timing::step_mean).meaning =
      "the mean of `dissipation` over the step, with all the work of a sudden start or a jump";
  add_power("pressure_power", &Powers::pressure, Timing::rate);
  add_power("stabilization_power", &Powers::stabilization, Timing::rate);
  Columns::Column& input = add_power("input_power", &Powers::input, Timing::step_mean);
  // It is then partly a mean over the step and partly a value at its end.
  if (time.is_multistep()) input.sum = {{"energy", true}, {"dissipation"}, {"pressure_power"}};
  columns.add({}, "iterations", "the step's Newton iterations",
              once_solved([](const Rates& rates) { return rates.iterations; }), Timing::held);
}

void add_body_columns(const Bodies& bodies, const Observation& seen, Columns& columns) {
  for (int k = 0; k < length_of(bodies); ++k) {
    bodies[k]->add_columns(columns, seen.q, seen.rates);
    std::string kind = bodies[k]->kind();
    for (char& letter : kind) letter = static_cast<char>(letter - 'a' + 'A');
    columns.add(
        {kind, bodies[k]->name()}, "power",
        "its own input, by its strains, loads, slip and driven supports, as a mean over the step",
        [&seen, k] { return seen.rates ? std::optional(seen.rates->powers.of_bodies[k]) : std::nullopt; },
        Timing::step_mean);
  }
}

void add_variable_columns(const VariableSettings& of_case, const Bodies& bodies, const Observation& seen,
                          Columns& columns) {
  for (const auto& body : bodies) {
    for (const Variable& variable : body->variables()) {
      columns.add({"OWN", body->name()}, "mean_" + variable.name, "", [&seen, variable] {
        return variable.weights.dot(seen.inner.segment(variable.first, variable.weights.size()));
      });
    }
  }
  for (int slot = inner_values_of(bodies); const CaseVariable& variable : of_case.list) {
    const Timing timing = !variable.rate ? Timing::held : (variable.switches.empty() ? Timing::point : Timing::rate);
    columns.add(
        {"OWN"}, variable.name, "", [&seen, slot] { return seen.inner[slot]; }, timing);
    ++slot;
  }
}

/// One is empty where a column that it uses is, or where its formula is not finite.
void add_own_columns(const std::vector<NamedQuantity>& own, const Observation& seen, Columns& columns) {
  if (own.empty()) return;
  std::map<std::string, std::function<std::optional<double>()>> value_of;
  for (const Columns::Column& column : columns.all()) value_of.emplace(column.name, column.value);
  for (const auto& [name, quantity] : own) {
    std::vector<std::function<std::optional<double>()>> terms;
    terms.reserve(quantity.terms.size());
    for (const Quantity::Term& term : quantity.terms) terms.push_back(value_of.at(term.name));
    columns.add({.kind = "OWN"}, name, "", [terms, &seen, formula = quantity]() -> std::optional<double> {
      std::vector<double> values;
      for (const auto& term : terms) {
        const std::optional<double> value = term();
        if (!value) return std::nullopt;
        values.push_back(*value);
      }
      const double value = formula(values, seen.step.end());
      return std::isfinite(value) ? std::optional(value) : std::nullopt;
    });
  }
}

}  // namespace

Columns declare_columns(const RunSettings& settings, const Bodies& bodies, const std::vector<Component*>& components,
                        const Observation& seen) {
  Columns columns;
  add_general_columns(settings.time, seen, columns);
  add_body_columns(bodies, seen, columns);
  for (const Component* component : components) component->add_columns(columns);
  add_variable_columns(settings.variables, bodies, seen, columns);
  columns.add_stores_to("input_power");
  add_own_columns(settings.own_columns, seen, columns);
  return columns;
}

}  // namespace rodfsi
