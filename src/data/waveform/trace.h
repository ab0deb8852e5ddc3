#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/types.h"
#include "data/sheet.h"

namespace rodfsi {

/// Traced centrelines, in order of time and from the base to the tip.
struct Trace {
  struct Frame {
    double t;
    std::vector<Vec2> points;
  };

  std::string file;
  std::vector<Frame> frames;
  int rows = 0;  ///< of a matrix, whose times count them; else 0
  int reversed = 0;
  int left_out = 0;
  std::vector<std::string> warnings;
};

/// From a row for each point. The names are those of x, y and t; an empty one stands for the usual header.
[[nodiscard]] Trace trace_of_points(const Sheet& sheet, const std::array<std::string, 3>& names);

/// From a row for each frame.
[[nodiscard]] Trace trace_of_matrices(Sheet x, Sheet y);

/// Twice the farthest that one is from their mean.
[[nodiscard]] double extent_of(const std::vector<Vec2>& points);

}  // namespace rodfsi
