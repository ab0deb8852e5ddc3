#include "study/accuracy/checked_values.h"

#include "results/folder.h"
#include "study/accuracy/activity.h"
#include "study/accuracy/column_sizes.h"

namespace rodfsi {
namespace {

/// Shares of the run's motion: what is left of it at rest, and rounding.
constexpr double rest_share = 1e-3;
constexpr double rounding_share = 1e-9;

}  // namespace

std::vector<CheckedValue> checked_values(const Path& folder, const Case& simulated, Summary& summary, OfBodies which) {
  const Model& model = simulated.model;
  const ColumnSizes sizes = read_column_sizes(folder / files::history, simulated);
  const auto size_of = [&](const std::string& column) { return sizes.contains(column) ? sizes.at(column).size : 0; };
  summary.results = find_answers(folder / files::history, simulated, summary.span(), summary.means, sizes);
  std::vector<CheckedValue> values;
  for (const Answer& answer : summary.results) {
    if (answer.value)
      values.push_back({answer.name, *answer.value, std::abs(*answer.value), answer.yardstick, false, true});
  }

  const Activity activity = read_activity(folder, simulated, summary);
  bool all_rest = !model.is_steady();
  for (int k = 0; k < length_of(model.bodies); ++k) {
    const NodalBody& body = *model.bodies[k];
    const auto& [reach, reach_in_window] = activity.rods[k];
    const bool rests =
        !model.is_steady() && (reach < rounding_share * body.length() || reach_in_window < rest_share * reach);
    all_rest = all_rest && rests;
    const std::optional<Vector>& velocity = summary.means.bodies[k].mean_velocity;
    if (!velocity || (which == OfBodies::free && !body.is_free())) continue;
    const double yardstick = std::max({size_of(body.name() + ".velocity_x"), size_of(body.name() + ".velocity_y"),
                                       size_of(body.name() + ".velocity_z")});
    for (int axis = 0; axis < velocity->size(); ++axis)
      values.push_back({mean_velocity_name(body.name(), axis), (*velocity)[axis], velocity->norm(), yardstick, rests});
  }
  if (const std::optional<double>& power = summary.means.dissipation) {
    const double yardstick = size_of("dissipation");
    values.push_back({mean_dissipation_name, *power, std::abs(*power), std::max(yardstick, *power),
                      all_rest && *power <= square(rest_share) * yardstick});
  }
  return values;
}

Values values_over(const Path& folder, const Case& simulated, const RunSpan& span) {
  const Means means = Averager::of_history(folder / files::history, simulated, span.window).means();
  Values values;
  for (const Answer& answer : find_answers(folder / files::history, simulated, span, means)) {
    if (answer.value) values[answer.name] = *answer.value;
  }
  if (means.dissipation) values.emplace(mean_dissipation_name, *means.dissipation);
  for (int k = 0; k < length_of(means.bodies); ++k) {
    const std::optional<Vector>& velocity = means.bodies[k].mean_velocity;
    for (int axis = 0; velocity && axis < velocity->size(); ++axis)
      values.emplace(mean_velocity_name(simulated.model.bodies[k]->name(), axis), (*velocity)[axis]);
  }
  return values;
}

}  // namespace rodfsi
