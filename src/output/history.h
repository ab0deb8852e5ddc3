#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/files.h"
#include "stepping/model.h"
#include "stepping/state.h"

namespace rodfsi {

/// A value that does not exist is empty.
using HistoryRow = std::vector<std::optional<double>>;

[[nodiscard]] std::vector<std::string> history_columns(const Model& model);
[[nodiscard]] HistoryRow history_row(const Model& model, const Record& record);

[[nodiscard]] std::string history_header(const Model& model);

/// Throws a SimulationError rather than write a value that is not finite.
[[nodiscard]] std::string history_line(const Model& model, const Record& record);

/// Calls `visit` for each whole row of a history file, and returns the columns' names.
std::vector<std::string> read_history(const Path& path, const std::function<void(const HistoryRow&)>& visit);

/// Where columns are in a row.
namespace column {
inline constexpr int t = 0;
inline constexpr int dissipation = 3;
inline constexpr int triangles = 7;
[[nodiscard]] constexpr int start_x(int rod) {
  return 10 + 6 * rod;
}
[[nodiscard]] constexpr int end_x(int rod) {
  return start_x(rod) + 2;
}
[[nodiscard]] constexpr int center_x(int rod) {
  return start_x(rod) + 4;
}
}  // namespace column

}  // namespace rodfsi
