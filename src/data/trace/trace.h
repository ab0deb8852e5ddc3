#pragma once

#include <array>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/rotation.h"

namespace rodfsi {

/// Traced centrelines of one filament, in order of time and from the base to the tip.
struct Trace {
  struct Frame {
    double t;
    std::vector<Vec3> points;
    bool lacks_tip = false;  ///< its last point is lost
  };

  std::string file;
  std::vector<Frame> frames;
  int rows = 0;  ///< of a matrix, whose times count them; else 0
  int reversed = 0;
  int left_out = 0;
  bool has_landmarks = false;  ///< the same points of the body in all frames
  double rounding = 0;         ///< the step of the grid that the points lie on, such as a pixel
  std::vector<std::string> warnings;

  [[nodiscard]] bool is_planar() const;
};

/// What a case chooses from a trace's file.
struct TraceSettings {
  enum class Layout { unknown, rows, columns };

  /// Headers or numbers. An empty one stands for the usual header.
  struct Columns {
    std::string x;
    std::string y;
    std::string t;
    std::string track;
    std::string z;

    auto operator<=>(const Columns&) const = default;
  };

  Columns columns;
  std::string block;
  std::string track;
  std::vector<std::string> landmarks;
  std::optional<std::array<double, 2>> frames;  ///< the first and the last
  std::optional<double> min_score;
  Layout layout = Layout::unknown;  ///< of the frames in a matrix
  bool reads_z = false;             ///< if the file has it

  auto operator<=>(const TraceSettings&) const = default;
};

/// From a row for each point, a row for each frame, or WCON. Throws an InputError.
[[nodiscard]] Trace read_trace(std::string_view bytes, const std::string& file, const TraceSettings& settings);

/// From a matrix for each coordinate: the bytes and the name of each file.
[[nodiscard]] Trace read_trace(const std::vector<std::pair<std::string_view, std::string>>& files,
                               const TraceSettings& settings);

/// Twice the farthest that one is from their mean.
template <class Point = Vec3>
[[nodiscard]] double extent_of(const std::vector<Point>& points) {
  const Point mean = std::accumulate(points.begin(), points.end(), Point::Zero().eval()) / length_of(points);
  double farthest = 0;
  for (const Point& point : points) farthest = std::max(farthest, (point - mean).norm());
  return 2 * farthest;
}

/// The value that this share of them is below. There must be some.
[[nodiscard]] double quantile(std::vector<double> values, double share);

}  // namespace rodfsi
