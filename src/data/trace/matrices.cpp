// A trace as matrices, of x, of y and perhaps of z, with a row or a column for each frame.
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
  std::vector<std::vector<Vec3>> points;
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

void lift_axes(std::vector<Sheet>& sheets) {
  const Sheet& x = sheets[0];
  const Sheet& y = sheets[1];
  // A first frame that lacks its first point looks like a header, but is not the same in both.
  const auto top_of = [](const Sheet& sheet) {
    std::vector<double> cells = sheet.rows.front().cells;
    std::erase_if(cells, [](double cell) { return std::isnan(cell); });
    return cells;
  };
  if (x.axis || y.axis || top_of(x) == top_of(y)) {
    for (Sheet& sheet : sheets) sheet.lift_axis();
  }
  const std::vector<double>& top = x.rows.front().cells;
  if (x.axis || y.axis || std::min(x.rows.size(), y.rows.size()) < 2 || top.size() < 3 || top != y.rows.front().cells ||
      !std::is_sorted(top.begin() + 1, top.end()) || top[1] == top.back())
    return;
  for (Sheet& sheet : sheets) {
    sheet.axis = sheet.rows.front();
    sheet.rows.erase(sheet.rows.begin());
  }
}

/// Returns whether their first column numbers the rows. Only then can an empty row be no frame.
bool drop_blank_rows_if_numbered(std::vector<Sheet>& sheets) {
  std::vector<Sheet> filled = sheets;
  for (Sheet& sheet : filled) {
    std::erase_if(sheet.rows, [](const Sheet::Row& row) { return row.is_blank; });
    if (sheet.rows.size() != filled[0].rows.size()) return false;
  }
  if (!have_numbered_rows(filled[0], filled[1])) return false;
  sheets = std::move(filled);
  return true;
}

std::pair<Lines, Lines> rows_and_columns(const std::vector<Sheet>& sheets, bool is_numbered) {
  const Sheet& x = sheets[0];
  const int first = is_numbered ? 1 : 0;
  Lines rows{.points = std::vector<std::vector<Vec3>>(x.rows.size())};
  Lines columns{.points = std::vector<std::vector<Vec3>>(x.width - first)};
  for (int k = 0; k < length_of(x.rows); ++k) {
    rows.file_lines.push_back(x.rows[k].line);
    if (is_numbered) rows.axis.push_back(x.rows[k][0]);
    for (int j = first; j < x.width; ++j)
      columns.points[j - first].push_back(rows.points[k].emplace_back(x.rows[k][j], sheets[1].rows[k][j],
                                                                      sheets.size() > 2 ? sheets[2].rows[k][j] : 0));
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
    for (const std::vector<Vec3>& points : lines.points) {
      std::vector<Vec3> found = Tracking::Frame{.points = points}.found();
      std::erase_if(found, [](const Vec3& point) {
        return point.x() == point.y() && point.x() <= 0 && point.z() <= 0;
      });  // see mark_lost_points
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

Tracking tracking_of_matrices(std::vector<Sheet> sheets, Layout layout) {
  lift_axes(sheets);
  for (const Sheet& other : sheets) {
    if (other.rows.size() == sheets[0].rows.size() && other.width == sheets[0].width) continue;
    other.fail(
        other.rows.back().line,
        fmt::format("this file has {} rows of up to {} numbers, and that of x has {} of {}; give both the same frames",
                    other.rows.size(), other.width, sheets[0].rows.size(), sheets[0].width));
  }
  const bool is_numbered =
      sheets[0].rows.size() * sheets[0].width <= limits::data_cells && drop_blank_rows_if_numbered(sheets);
  const Sheet& x = sheets[0];
  if (x.rows.size() * x.width > limits::data_cells)
    x.fail(x.rows.back().line,
           fmt::format("the matrix has more than the limit of {} cells; keep fewer", limits::data_cells));
  auto [rows, columns] = rows_and_columns(sheets, is_numbered);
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
