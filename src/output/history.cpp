#include "output/history.h"

#include <fmt/format.h>

#include <charconv>
#include <fstream>

#include "output/csv.h"

namespace rodfsi {
namespace {

/// Calls add(owner, name, value) for each column in turn, so that names and values cannot get out of step.
template <class Add>
void visit_columns(const Model& model, const Record& record, const Add& add) {
  const std::string nobody;
  const Rates rates = record.rates.value_or(Rates());
  const auto rate = [&](std::optional<double> value) { return record.rates ? value : std::nullopt; };
  add(nobody, "t", record.t);
  add(nobody, "dt", rate(rates.dt));
  add(nobody, "energy", record.energy);
  add(nobody, "dissipation", rate(rates.medium.dissipation));
  add(nobody, "pressure_power", rate(rates.medium.pressure_power.value_or(0)));
  add(nobody, "stabilization_power", rate(rates.stabilization_power));
  add(nobody, "input_power", rate(rates.input_power));
  add(nobody, "triangles", record.triangles);
  add(nobody, "iterations", rate(rates.iterations));
  add(nobody, "min_gap", record.min_gap);

  for (std::size_t k = 0; k < model.rods.size(); ++k) {
    const RodPlace place = k < record.rods.size() ? record.rods[k] : RodPlace{Vec2::Zero(), Vec2::Zero(), Vec2::Zero()};
    const std::string& name = model.rods[k].name;
    add(name, "start_x", place.start.x());
    add(name, "start_y", place.start.y());
    add(name, "end_x", place.end.x());
    add(name, "end_y", place.end.y());
    add(name, "center_x", place.center.x());
    add(name, "center_y", place.center.y());
  }

  const std::vector<Boundary>& boundaries = model.domain.boundaries;
  std::vector<BoundaryTotals> totals = rates.medium.boundaries;
  const auto of_flow = [solved = !totals.empty()](double value) {
    return solved ? std::optional(value) : std::nullopt;
  };
  totals.resize(boundaries.size());
  for (std::size_t k = 0; k < boundaries.size(); ++k) {
    if (!boundaries[k].obstacle_center) continue;
    add(boundaries[k].name, "force_x", of_flow(totals[k].force.x()));
    add(boundaries[k].name, "force_y", of_flow(totals[k].force.y()));
    add(boundaries[k].name, "torque", of_flow(totals[k].torque));
  }
  for (std::size_t k = 0; k < boundaries.size(); ++k) add(boundaries[k].name, "flux", of_flow(totals[k].flux));

  for (std::size_t k = 0; k < model.probes.size(); ++k) {
    const std::optional<FlowSample> sample = k < rates.medium.probes.size() ? rates.medium.probes[k] : std::nullopt;
    const std::string& name = model.probes[k].name;
    add(name, "velocity_x", sample ? std::optional(sample->velocity.x()) : std::nullopt);
    add(name, "velocity_y", sample ? std::optional(sample->velocity.y()) : std::nullopt);
    add(name, "pressure", sample ? std::optional(sample->pressure) : std::nullopt);
  }
}

}  // namespace

std::vector<std::string> history_columns(const Model& model) {
  std::vector<std::string> names;
  visit_columns(model, {}, [&](const std::string& owner, const char* name, std::optional<double> /*value*/) {
    names.push_back(owner.empty() ? name : owner + "." + name);
  });
  return names;
}

HistoryRow history_row(const Model& model, const Record& record) {
  HistoryRow row;
  visit_columns(model, record, [&](const std::string& /*owner*/, const char* /*name*/, std::optional<double> value) {
    row.push_back(value);
  });
  return row;
}

std::string history_header(const Model& model) {
  std::vector<std::string> names = history_columns(model);
  for (std::string& name : names) name = csv_field(name);
  return fmt::format("{}\n", fmt::join(names, ","));
}

std::string history_line(const Model& model, const Record& record) {
  const HistoryRow row = history_row(model, record);
  std::string line;
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (!std::isfinite(row[k].value_or(0))) {
      throw SimulationError(
          fmt::format("'{}' is not finite at t = {:.6g}; look for a huge value in the case, or lower 'time.step'",
                      history_columns(model)[k], record.t));
    }
    if (const std::optional<double>& value = row[k])
      fmt::format_to(std::back_inserter(line), "{}", *value + 0.0);  // + 0 turns -0 into 0
    line += k + 1 < row.size() ? ',' : '\n';
  }
  return line;
}

std::vector<std::string> read_history(const Path& path, const std::function<void(const HistoryRow&)>& visit) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line)) return {};
  std::vector<std::string> names = split_csv(line);
  HistoryRow row;
  while (std::getline(file, line) && !file.eof()) {
    row.clear();
    for (std::size_t start = 0; start <= line.size();) {
      const std::size_t end = std::min(line.find(',', start), line.size());
      double value = 0;
      const bool is_number = std::from_chars(line.data() + start, line.data() + end, value).ec == std::errc();
      row.push_back(is_number ? std::optional(value) : std::nullopt);
      start = end + 1;
    }
    if (row.size() == names.size()) visit(row);
  }
  return names;
}

}  // namespace rodfsi
