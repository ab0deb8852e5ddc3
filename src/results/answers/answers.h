#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/case.h"
#include "results/means.h"

namespace rodfsi {

/// One of `output.results`.
struct Answer {
  std::string name;
  std::optional<double> value;
  std::string reason;    ///< why it has none
  double yardstick = 0;  ///< how much it would vary if nothing in it cancelled
};

/// How far a run has come.
struct RunSpan {
  double end = 0;
  Vec2 window = Vec2::Zero();
  double period = 0;  ///< 0 if none is known
  double parts = 1;   ///< the window is one of so many in a longer one, whose integrals and changes it stands for

  /// How many the window has, or 0 if it ends in the middle of one.
  [[nodiscard]] int whole_periods() const;
};

/// What a column comes to in the last row, and how much it would vary if nothing in it cancelled.
struct ColumnSize {
  double last = 0;
  double size = 0;
};
using ColumnSizes = std::map<std::string, ColumnSize>;

/// Reads the history a few times, and holds a few of its rows at a time. `means` are those of the same window. Without
/// sizes, a yardstick knows only the swings within the window.
[[nodiscard]] std::vector<Answer> find_answers(const Path& history, const Case& simulated, const RunSpan& span,
                                               const Means& means, const ColumnSizes& sizes = {});

}  // namespace rodfsi
