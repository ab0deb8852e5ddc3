#include "study/converge/converge.h"

#include "results/folder.h"
#include "results/history.h"

namespace rodfsi {
namespace {

/// Of the largest in the run, or among a species' fluxes. Below it a value is what an error leaves of zero.
constexpr double least_share = 1e-3;

}  // namespace

std::vector<CheckedValue> carried_results(const Path& folder, const Case& simulated) {
  if (simulated.species_names.empty() && simulated.tracers.empty()) return {};
  const std::vector<std::string> names = read_history_names(folder / files::history);
  HistoryRow first;
  HistoryRow last;
  read_history(folder / files::history, [&](const HistoryRow& row) {
    if (first.empty()) first = row;
    last = row;
  });
  const auto value = [&](const HistoryRow& row, const std::string& name) {
    const auto found = std::find(names.begin(), names.end(), name);
    return found == names.end() || row.empty() ? std::nullopt : row[found - names.begin()];
  };

  std::vector<CheckedValue> results;
  const auto add = [&](const std::string& name, double yardstick) {
    if (const std::optional<double> end = value(last, name))
      results.push_back(
          {"last(" + name + ")", *end, std::max(std::abs(*end), least_share * yardstick), yardstick, *end == 0});
  };
  for (const std::string& species : simulated.species_names) {
    for (const char* part : {".total", ".variance"})
      add(species + part, std::abs(value(first, species + part).value_or(0)));
    std::vector<std::string> fluxes;
    std::copy_if(names.begin(), names.end(), std::back_inserter(fluxes),
                 [&](const std::string& name) { return name.starts_with(species + ".flux."); });
    double largest = 0;
    for (const std::string& flux : fluxes) largest = std::max(largest, std::abs(value(last, flux).value_or(0)));
    for (const std::string& flux : fluxes) add(flux, largest);
  }
  // Where a set has got to depends on the origin, and how far it has gone does not.
  for (const PointSet& points : simulated.tracers) {
    const auto mean = [&](const HistoryRow& row) {
      return Vector(Vector::NullaryExpr(simulated.model.dimensions, [&](Eigen::Index axis) {
        return value(row, points.name + ".mean" + axis_suffix(static_cast<int>(axis))).value_or(infinity);
      }));
    };
    const Vector move = mean(last) - mean(first);
    for (int axis = 0; axis < move.size() && move.allFinite(); ++axis)
      results.push_back(
          {points.name + ".displacement" + axis_suffix(axis), move[axis], move.norm(), 0, move.isZero(0)});
  }
  return results;
}

}  // namespace rodfsi
