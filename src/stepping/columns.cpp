#include "stepping/columns.h"

namespace rodfsi {
namespace {

void add_general_columns(const Model& model, const State& state, const Observation& seen, Columns& columns) {
  const auto add_rate = [&](const char* name, const char* meaning, Timing timing, auto value) -> Columns::Column& {
    return columns.add(
        {}, name, meaning,
        [&seen, value] { return seen.rates ? std::optional<double>(value(*seen.rates)) : std::nullopt; }, timing);
  };
  const char* term = "the terms of the [energy balance](method.md#energy-balance)";
  columns.add({}, "t", "the time", [&] { return state.t; });
  add_rate("dt", "the step", Timing::held, [](const Rates& rates) { return rates.dt; });
  columns.add({}, "energy", "elastic and contact energy", [&] { return seen.energy; });
  add_rate("dissipation", term, Timing::rate, [](const Rates& rates) { return rates.medium.dissipation; });
  add_rate("pressure_power", term, Timing::rate,
           [](const Rates& rates) { return rates.medium.pressure_power.value_or(0); });
  add_rate("stabilization_power", term, Timing::rate, [](const Rates& rates) { return rates.stabilization_power; });
  Columns::Column& input =
      add_rate("input_power", term, Timing::step_mean, [](const Rates& rates) { return rates.input_power; });
  // It is then partly a mean over the step and partly a value at its end.
  if (model.time.is_multistep()) input.sum = {{"energy", true}, {"dissipation"}, {"pressure_power"}};
  columns.add(
      {}, "triangles", "the size of the mesh", [&] { return seen.triangles; }, Timing::held);
  add_rate("iterations", "the step's Newton iterations", Timing::held,
           [](const Rates& rates) { return rates.iterations; });
  columns.add({}, "min_gap", "the least distance between [bodies that can make contact](method.md#contact)",
              [&] { return seen.min_gap; });
}

void add_body_columns(const Bodies& bodies, const State& state, const Observation& seen, Columns& columns) {
  for (int k = 0; k < length_of(bodies); ++k) {
    bodies[k]->add_columns(columns, state.q, seen.bodies);
    std::string kind = bodies[k]->kind();
    for (char& letter : kind) letter = static_cast<char>(letter - 'a' + 'A');
    columns.add(
        {kind, bodies[k]->name(), 2}, "power",
        "its own input, by its strains, loads, slip and driven supports, as a mean over the step",
        [&seen, k] { return seen.rates ? std::optional(seen.rates->body_powers[k]) : std::nullopt; },
        Timing::step_mean);
  }
}

void add_boundary_columns(const std::vector<Boundary>& boundaries, const Observation& seen, Columns& columns) {
  const auto of_fluid = [&seen](int k, auto part) {
    return [&seen, k, part] {
      const bool is_solved = seen.rates && !seen.rates->medium.boundaries.empty();
      return is_solved ? std::optional(seen.rates->medium.boundaries[k].*part) : std::nullopt;
    };
  };
  for (int k = 0; k < length_of(boundaries); ++k) {
    if (!boundaries[k].obstacle_center) continue;
    Columns::Owner obstacle{"OBSTACLE", boundaries[k].name};
    const auto force = of_fluid(k, &BoundaryTotals::force);
    const auto torque = of_fluid(k, &BoundaryTotals::torque);
    columns.add_pair(obstacle, "force", "from the fluid", force, Timing::rate);
    columns.add(
        obstacle, "torque",
        "from the fluid, anticlockwise about its centre, which for several holes of one name is their common centroid",
        torque, Timing::rate);
    obstacle.edition = 2;
    const char* total = "likewise, with the rods that it carries or that touch it";
    columns.add_pair(
        obstacle, "total_force", total,
        [&seen, k, force] {
          return seen.rates ? std::optional<Vec2>(force().value_or(Vec2::Zero()) + seen.on_obstacles[k].force)
                            : std::nullopt;
        },
        Timing::rate);
    columns.add(
        obstacle, "total_torque", total,
        [&seen, k, torque] {
          return seen.rates ? std::optional(torque().value_or(0) + seen.on_obstacles[k].moment) : std::nullopt;
        },
        Timing::rate);
  }
  for (int k = 0; k < length_of(boundaries); ++k) {
    if (boundaries[k].is_far) continue;
    columns.add({"BOUNDARY", boundaries[k].name}, "flux", "out of the fluid; obstacles have one too",
                of_fluid(k, &BoundaryTotals::flux), Timing::rate);
  }
}

void add_variable_columns(const Model& model, const State& state, Columns& columns) {
  constexpr int edition = 4;
  for (const auto& body : model.bodies) {
    for (const Variable& variable : body->variables()) {
      columns.add({"OWN", body->name(), edition}, "mean_" + variable.name, "", [&state, variable] {
        return variable.weights.dot(state.inner.segment(variable.first, variable.weights.size()));
      });
    }
  }
  for (int slot = inner_values_of(model.bodies); const CaseVariable& variable : model.variables.list) {
    const Timing timing = !variable.rate ? Timing::held : (variable.switches.empty() ? Timing::point : Timing::rate);
    columns.add(
        {"OWN", "", edition}, variable.name, "", [&state, slot] { return state.inner[slot]; }, timing);
    ++slot;
  }
}

/// One is empty where a column that it uses is, or where its formula is not finite.
void add_own_columns(const std::vector<NamedQuantity>& own, Columns& columns) {
  if (own.empty()) return;
  std::map<std::string, std::function<std::optional<double>()>> value_of;
  for (const Columns::Column& column : columns.all()) value_of.emplace(column.name, column.value);
  for (const auto& [name, quantity] : own) {
    std::vector<std::function<std::optional<double>()>> terms;
    terms.reserve(quantity.terms.size());
    for (const Quantity::Term& term : quantity.terms) terms.push_back(value_of.at(term.name));
    columns.add({.kind = "OWN"}, name, "", [terms, formula = quantity.formula]() -> std::optional<double> {
      std::vector<double> values;
      for (const auto& term : terms) {
        const std::optional<double> value = term();
        if (!value) return std::nullopt;
        values.push_back(*value);
      }
      const double value = formula(values);
      return std::isfinite(value) ? std::optional(value) : std::nullopt;
    });
  }
}

}  // namespace

Columns declare_columns(const Model& model, const State& state, const Observation& seen, const Passengers& passengers) {
  Columns columns;
  add_general_columns(model, state, seen, columns);
  add_body_columns(model.bodies, state, seen, columns);
  add_boundary_columns(model.domain.boundaries, seen, columns);
  for (const auto& passenger : passengers) {
    const int first = length_of(columns.all());
    passenger->add_columns(columns);
    if (passenger->has_memory()) columns.mark_late_from(first);
  }
  add_variable_columns(model, state, columns);
  columns.add_stores_to("input_power");
  columns.sort_by_edition();
  add_own_columns(model.own_columns, columns);
  return columns;
}

Passengers make_passengers(const Model& model) {
  Passengers passengers;
  for (const MakePassenger& make : model.passengers) passengers.push_back(make());
  return passengers;
}

std::vector<ColumnInfo> columns_of(const Model& model) {
  return declare_columns(model, {}, {}, make_passengers(model)).infos();
}

}  // namespace rodfsi
