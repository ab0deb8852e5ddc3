#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/history/columns.h"
#include "core/history/curves.h"
#include "core/system/files.h"

namespace rodfsi {

/// The file history.csv. Its columns are declared by stepping/columns.cpp.

[[nodiscard]] std::string history_header(std::vector<std::string> names);

/// Throws a SimulationError rather than write a value that is not finite.
[[nodiscard]] std::string history_line(const std::vector<std::string>& names, const HistoryRow& row);

/// The columns' names, as they were before a spreadsheet's apostrophe. None if the file cannot be read.
[[nodiscard]] std::vector<std::string> read_history_names(const Path& path);

/// Calls `visit` for each whole row.
void read_history(const Path& path, const std::function<void(const HistoryRow&)>& visit);

/// Where the columns are that the summary and the report build on. One that is missing lies past the end.
struct HistoryLayout {
  /// The x of each pair. For a rigid body all three are its origin.
  struct OfRod {
    int start;
    int end;
    int center;
    int velocity;
  };

  static constexpr int t = 0;
  int dissipation;
  int step_dissipation;
  int triangles;
  std::vector<OfRod> rods;

  HistoryLayout(const std::vector<std::string>& names, const std::vector<std::string>& body_names);
};

/// Reads a history once, and calls visit(row) for each step, from that row of the curves to the next. They then hold
/// the rows around it, and in the end the last row.
void walk_history(const Path& history, Curves& curves, const std::function<void(int row)>& visit);

}  // namespace rodfsi
