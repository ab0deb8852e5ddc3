#include "study/accuracy/column_sizes.h"

#include "model/model_run.h"
#include "results/history.h"

namespace rodfsi {
namespace {

/// Of a length in the whole run. Anything slower is at rest.
constexpr double least_motion = 1e-4;

struct MotionScales {
  double speed;
  double resistance;
  double length;
  double duration;

  [[nodiscard]] double size_of(const Columns::Column& column) const {
    const std::string& kind = column.owner.kind;
    const auto is = [&](const char* word) { return column.own_name.find(word) != std::string::npos; };
    const double travel = std::min(speed * duration, length);
    if (kind == "OWN" || kind == "SPECIES" || column.own_name == "SPECIES") return 0;
    if (is("power") || is("dissipation")) return resistance * square(speed);
    if (is("direction") || is("normal") || is("twist")) return travel / length;
    if (is("angular_velocity") || is("motor_speed")) return speed / length;
    if (is("velocity")) return speed;
    if (is("force")) return resistance * speed;
    if (is("torque") || is("moment")) return resistance * speed * length;
    if (is("pressure") || is("stress")) return resistance * speed / length;
    if (is("flux")) return speed * length;
    if (is("degrees")) return travel / length / degree;
    if (is("curvature")) return travel / square(length);
    if (is("energy")) return 0;
    return column.own_name.ends_with('x') || column.own_name.ends_with('y') || column.own_name.ends_with('z') ? travel
                                                                                                              : 0;
  }
};

}  // namespace

ColumnSizes read_column_sizes(const Path& history, const Case& simulated) {
  const Model& model = simulated.model;
  const std::vector<std::string> names = read_history_names(history);
  const HistoryLayout layout(names, {});
  std::vector<Range> ranges(names.size());
  // Means over time, which the burst of a sudden start hardly changes.
  std::vector<double> sums(names.size());
  double root_of_dissipation = 0;
  HistoryRow last;
  read_history(history, [&](const HistoryRow& row) {
    const double dt = model.is_steady() ? 1 : row.front().value_or(0) - (last.empty() ? 0 : last.front().value_or(0));
    for (std::size_t k = 0; k < row.size(); ++k) {
      if (const std::optional<double>& value = row[k]) ranges[k].include(*value);
      sums[k] += dt * std::abs(row[k].value_or(0));
    }
    root_of_dissipation += dt * std::sqrt(std::abs(row.at(layout.dissipation).value_or(0)));
    last = row;
  });
  if (last.empty()) return {};

  const double end = last.front().value_or(0);
  const double span = end > 0 ? end : 1;
  double length = 0;
  for (const auto& body : model.bodies) length = std::max(length, body->length());
  if (length == 0) length = model.domain.is_bounded() ? model.domain.width() : model.domain.diameter();
  const double resistance = model.medium.resistance(length);
  const MotionScales motion{
      root_of_dissipation / span / std::sqrt(resistance) + (end > 0 ? least_motion * length / end : 0), resistance,
      length, end};

  std::map<std::string, int> places;
  for (int k = 0; k < length_of(names); ++k) places.emplace(names[k], k);
  ColumnSizes sizes;
  std::map<std::string, double> of_species;  // whose fluxes are all of one kind
  const Columns columns = declared_columns(model);
  for (const Columns::Column& column : columns.all()) {
    if (!places.contains(column.name)) continue;
    const int k = places.at(column.name);
    const bool is_rate = column.timing == Timing::rate || column.timing == Timing::step_mean || end == 0;
    // The work of a sudden start may be any number of times that of the motion after it.
    const bool is_power = column.own_name.ends_with("dissipation") || column.own_name.ends_with("power");
    const double size = motion.size_of(column) + (is_power ? 0 : (is_rate ? sums[k] / span : ranges[k].width()));
    sizes[column.name] = {last[k].value_or(0), size};
    if (column.own_name == "flux.NAME") of_species[column.owner.name] = std::max(of_species[column.owner.name], size);
  }
  for (const Columns::Column& column : columns.all()) {
    if (column.own_name == "flux.NAME") sizes[column.name].size = of_species[column.owner.name];
  }
  // Only a condition makes the time a result of the run.
  if (model.time.until != Until::condition) sizes["t"].size = 0;
  return sizes;
}

}  // namespace rodfsi
