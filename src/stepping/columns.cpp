#include "stepping/columns.h"

namespace rodfsi {
namespace {

void add_own_columns(const State& state, const Observation& seen, Columns& columns) {
  const auto add_rate = [&](const char* name, const char* meaning, auto value) {
    columns.add({}, name, meaning,
                [&seen, value] { return seen.rates ? std::optional<double>(value(*seen.rates)) : std::nullopt; });
  };
  const char* term = "the terms of the [energy balance](method.md#energy-balance)";
  columns.add({}, "t", "the time", [&] { return state.t; });
  add_rate("dt", "the step", [](const Rates& rates) { return rates.dt; });
  columns.add({}, "energy", "elastic and contact energy", [&] { return seen.energy; });
  add_rate("dissipation", term, [](const Rates& rates) { return rates.medium.dissipation; });
  add_rate("pressure_power", term, [](const Rates& rates) { return rates.medium.pressure_power.value_or(0); });
  add_rate("stabilization_power", term, [](const Rates& rates) { return rates.stabilization_power; });
  add_rate("input_power", term, [](const Rates& rates) { return rates.input_power; });
  columns.add({}, "triangles", "the size of the mesh", [&] { return seen.triangles; });
  add_rate("iterations", "the step's Newton iterations", [](const Rates& rates) { return rates.iterations; });
  columns.add({}, "min_gap", "the least distance between [bodies that can make contact](method.md#contact)",
              [&] { return seen.min_gap; });
}

void add_boundary_columns(const std::vector<Boundary>& boundaries, const Observation& seen, Columns& columns) {
  const auto total = [&seen](int k, auto part) {
    return [&seen, k, part] {
      const bool is_solved = seen.rates && !seen.rates->medium.boundaries.empty();
      return is_solved ? std::optional(seen.rates->medium.boundaries[k].*part) : std::nullopt;
    };
  };
  for (int k = 0; k < length_of(boundaries); ++k) {
    if (!boundaries[k].obstacle_center) continue;
    const Columns::Owner obstacle{"OBSTACLE", boundaries[k].name};
    columns.add_pair(obstacle, "force", "from the fluid", total(k, &BoundaryTotals::force));
    columns.add(
        obstacle, "torque",
        "from the fluid, anticlockwise about its centre, which for several holes of one name is their common centroid",
        total(k, &BoundaryTotals::torque));
  }
  for (int k = 0; k < length_of(boundaries); ++k) {
    columns.add({"BOUNDARY", boundaries[k].name}, "flux", "out of the fluid; obstacles have one too",
                total(k, &BoundaryTotals::flux));
  }
}

}  // namespace

Columns declare_columns(const Model& model, const State& state, const Observation& seen, const Passengers& passengers) {
  Columns columns;
  add_own_columns(state, seen, columns);
  for (const auto& body : model.bodies) body->add_columns(columns, state.q);
  add_boundary_columns(model.domain.boundaries, seen, columns);
  for (const auto& passenger : passengers) passenger->add_columns(columns);
  return columns;
}

Passengers make_passengers(const Model& model) {
  Passengers passengers;
  for (const MakePassenger& make : model.passengers) passengers.push_back(make());
  return passengers;
}

std::vector<std::string> column_names(const Model& model) {
  return declare_columns(model, {}, {}, make_passengers(model)).names();
}

}  // namespace rodfsi
