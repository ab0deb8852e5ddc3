// A trace as two matrices, of x and of y, with a row or a column for each frame.
#include <fmt/format.h>

#include <algorithm>

#include "core/limits.h"
#include "data/trace/tracking.h"

namespace rodfsi {
namespace {

using Layout = TraceSettings::Layout;

/// A body's traced length varies by less than this, unless its scale does.
constexpr double steady_spread = 0.025;

/// The lines of both matrices in one direction, and what numbers them.
struct Lines {
  std::vector<std::vector<Vec2>> points;
  std::vector<double> axis;  ///< or empty
  std::vector<int> file_lines;
};

/// What both files have alike and rising is no coordinate, but an axis.
bool have_numbered_rows(const Sheet& x, const Sheet& y) {
  for (std::size_t k = 0; k < x.rows.size(); ++k) {
    if (x.rows[k][0] != y.rows[k][0] || (k > 0 && x.rows[k][0] <= x.rows[k - 1][0])) return false;
  }
  return true;
}

void lift_axes(Sheet& x, Sheet& y) {
  // A first frame that lacks its first point looks like a header, but is not the same in both.
  const auto top_of = [](const Sheet& sheet) {
    std::vector<double> cells = sheet.rows.front().cells;
    std::erase_if(cells, [](double cell) { return std::isnan(cell); });
    return cells;
  };
  if (x.axis || y.axis || top_of(x) == top_of(y)) {
    x.lift_axis();
    y.lift_axis();
  }
  const std::vector<double>& top = x.rows.front().cells;
  if (x.axis || y.axis || std::min(x.rows.size(), y.rows.size()) < 2 || top.size() < 3 || top != y.rows.front().cells ||
      !std::is_sorted(top.begin() + 1, top.end()) || top[1] == top.back())
    return;
  for (Sheet* sheet : {&x, &y}) {
    sheet->axis = sheet->rows.front();
    sheet->rows.erase(sheet->rows.begin());
  }
}

/// Returns whether their first column numbers the rows. Only then can an empty row be no frame.
bool drop_blank_rows_if_numbered(Sheet& x, Sheet& y) {
  Sheet filled_x = x;
  Sheet filled_y = y;
  for (Sheet* sheet : {&filled_x, &filled_y})
    std::erase_if(sheet->rows, [](const Sheet::Row& row) { return row.is_blank; });
  if (filled_x.rows.size() != filled_y.rows.size() || !have_numbered_rows(filled_x, filled_y)) return false;
  x = std::move(filled_x);
  y = std::move(filled_y);
  return true;
}

std::pair<Lines, Lines> rows_and_columns(const Sheet& x, const Sheet& y, bool is_numbered) {
  const int first = is_numbered ? 1 : 0;
  Lines rows{.points = std::vector<std::vector<Vec2>>(x.rows.size())};
  Lines columns{.points = std::vector<std::vector<Vec2>>(x.width - first)};
  for (int k = 0; k < length_of(x.rows); ++k) {
    rows.file_lines.push_back(x.rows[k].line);
    if (is_numbered) rows.axis.push_back(x.rows[k][0]);
    for (int j = first; j < x.width; ++j)
      columns.points[j - first].push_back(rows.points[k].emplace_back(x.rows[k][j], y.rows[k][j]));
  }
  columns.file_lines.assign(columns.points.size(), x.rows.front().line);
  for (int j = first; j < x.width && x.axis; ++j) columns.axis.push_back((*x.axis)[j]);
  if (std::ranges::adjacent_find(columns.axis, [](double a, double b) { return !(a < b); }) != columns.axis.end())
    columns.axis.clear();
  return {std::move(rows), std::move(columns)};
}

/// What tells the centrelines of a body from the paths of its points.
struct Likeness {
  double spread = infinity;  ///< of the lines' lengths, over their median
  double straightness = 0;   ///< a line's extent over its length
  double length = 0;

  explicit Likeness(const Lines& lines) {
    std::vector<double> steps;
    std::vector<double> straightnesses;
    for (const std::vector<Vec2>& points : lines.points) {
      std::vector<Vec2> found = Tracking::Frame{.points = points}.found();
      std::erase_if(
          found, [](const Vec2& point) { return point.x() == point.y() && point.x() <= 0; });  // see mark_lost_points
      double sum = 0;
      for (std::size_t k = 1; k < found.size(); ++k) sum += (found[k] - found[k - 1]).norm();
      if (found.size() < 4 || sum == 0) continue;
      steps.push_back(sum / (length_of(found) - 1));
      straightnesses.push_back(extent_of(found) / sum);
      length = std::max(length, sum);
    }
    if (steps.empty()) return;
    spread = (quantile(steps, 0.85) - quantile(steps, 0.15)) / (2 * quantile(steps, 0.5));
    straightness = quantile(straightnesses, 0.5);
  }

  /// A body keeps its length, and does not go to and fro as a path does.
  [[nodiscard]] bool is_body_beside(const Likeness& other) const {
    return other.straightness < straightness / 2 ||
           (other.spread > std::max(2 * spread, steady_spread) && straightness > 0.7 * other.straightness);
  }
};

Layout find_layout(const Lines& rows, const Lines& columns, const Sheet& x) {
  const Likeness of_rows(rows);
  const Likeness of_columns(columns);
  if (of_rows.is_body_beside(of_columns)) return Layout::rows;
  if (of_columns.is_body_beside(of_rows)) return Layout::columns;
  // A worm that crawls along its own track looks alike both ways, but for how far it has come.
  if (of_columns.length > 1.3 * of_rows.length || of_columns.spread > std::max(of_rows.spread, steady_spread))
    return Layout::rows;
  x.fail(x.rows.front().line,
         fmt::format("the matrices may be transposed: both their {} rows and their {} columns look like centrelines; "
                     "say which are the frames with 'layout: rows' or 'layout: columns'",
                     rows.points.size(), columns.points.size()));
}

/// From one frame's number to the next, where none is missing between.
double frame_step(const std::vector<double>& axis) {
  std::vector<double> steps;
  for (std::size_t k = 1; k < axis.size(); ++k) steps.push_back(axis[k] - axis[k - 1]);
  return steps.empty() ? 1 : quantile(steps, 0.25);
}

}  // namespace

Tracking tracking_of_matrices(Sheet x, Sheet y, Layout layout) {
  lift_axes(x, y);
  if (x.rows.size() != y.rows.size() || x.width != y.width)
    y.fail(
        y.rows.back().line,
        fmt::format("this file has {} rows of up to {} numbers, and that of x has {} of {}; give both the same frames",
                    y.rows.size(), y.width, x.rows.size(), x.width));
  if (x.rows.size() * x.width > limits::data_cells)
    x.fail(x.rows.back().line,
           fmt::format("the matrix has more than the limit of {} cells; keep fewer", limits::data_cells));
  const bool is_numbered = drop_blank_rows_if_numbered(x, y);
  auto [rows, columns] = rows_and_columns(x, y, is_numbered);
  if (layout == Layout::unknown) layout = find_layout(rows, columns, x);

  Tracking tracking{.file = x.file, .is_matrix = true};
  if (const auto blank = std::ranges::find_if(x.rows, &Sheet::Row::is_blank);
      blank != x.rows.end() && layout == Layout::rows)
    tracking.warnings.push_back(x.place(blank->line) +
                                "this empty row counts as a frame that is missing; if it is none, delete it");
  Lines& frames = layout == Layout::rows ? rows : columns;
  const double step = frame_step(frames.axis);
  for (int k = 0; k < length_of(frames.points); ++k) {
    const double t = frames.axis.empty() ? k : (frames.axis[k] - frames.axis[0]) / step;
    const bool counts = !frames.axis.empty() && frames.axis[k] == std::round(frames.axis[k]) && step == 1;
    tracking.frames.push_back({.t = t,
                               .number = counts ? frames.axis[k] : std::round(t),
                               .line = frames.file_lines[k],
                               .points = std::move(frames.points[k])});
  }
  return tracking;
}

}  // namespace rodfsi
