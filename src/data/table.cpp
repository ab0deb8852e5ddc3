#include "data/table.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/errors.h"
#include "core/limits.h"
#include "core/wording.h"
#include "data/spline.h"

namespace rodfsi {
namespace {

/// Of the range: a file's last argument is often rounded.
constexpr double range_slack = 2e-6;
constexpr double repeat_slack = 1e-4;
constexpr double most_overshoot = 0.05;

std::vector<double> in_order_once(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// Fills the holes that have values on both sides.
void fill_between(const std::vector<double>& knots, Eigen::Ref<Vector, 0, Eigen::InnerStride<>> values,
                  bool is_straight) {
  std::vector<double> known_knots;
  std::vector<double> known;
  for (int k = 0; k < length_of(knots); ++k) {
    if (std::isnan(values[k])) continue;
    known_knots.push_back(knots[k]);
    known.push_back(values[k]);
  }
  if (known.size() < 2 || known.size() == knots.size()) return;
  const Vector slopes = spline_slopes(known_knots, Eigen::Map<Vector>(known.data(), length_of(known)), false);
  for (int k = 0; k < length_of(knots); ++k) {
    if (std::isnan(values[k]) && knots[k] > known_knots.front() && knots[k] < known_knots.back())
      values[k] = Piece(known_knots, knots[k], is_straight)(known, slopes);
  }
}

}  // namespace

Table::Table(Sheet sheet, TableSettings settings) : settings_(std::move(settings)) {
  fill_grid(sheet, entries_of(sheet));
  fill_holes(sheet);
  if (settings_.is_periodic) close_period(sheet);
  slopes_down_ = slopes_across_ = twists_ = values_;
  for (int k = 0; k < values_.cols(); ++k)
    slopes_down_.col(k) = spline_slopes(down_, values_.col(k), settings_.is_periodic);
  for (int k = 0; k < values_.rows() && arguments() == 2; ++k) {
    slopes_across_.row(k) = spline_slopes(across_, values_.row(k), false);
    twists_.row(k) = spline_slopes(across_, slopes_down_.row(k), false);
  }
  if (!slopes_down_.allFinite() || !slopes_across_.allFinite() || !twists_.allFinite())
    sheet.fail(lines_.front(), "the table's arguments lie too close together; remove those that all but repeat");
  warn_of_overshoot(sheet);
}

std::vector<Table::Entry> Table::entries_of(Sheet& sheet) const {
  std::vector<int> columns;
  columns.reserve(sheet.width);
  for (const std::string& name : settings_.columns) columns.push_back(sheet.column(name));
  for (int k = 0; k < sheet.width && settings_.columns.empty(); ++k) {
    if (!sheet.holds_text[k]) columns.push_back(k);
  }
  if (settings_.columns.empty() && columns.size() > 2) sheet.lift_axis();
  std::vector<Entry> entries;
  if (!settings_.columns.empty() || (columns.size() <= 3 && !sheet.axis)) {
    for (const Sheet::Row& row : sheet.select(columns))
      entries.push_back({columns.size() == 3 ? row[0] : 0, row.cells.end()[-2], row.cells.back(), row.line});
    return entries;
  }

  if (!sheet.axis) {
    // A matrix may have a number in its corner too, but then nothing names its columns.
    const Sheet::Row first = sheet.rows.front();
    const bool is_named = !sheet.headers.empty() && length_of(sheet.headers.front()) == sheet.width;
    if (is_named || first.cells.size() < 3 || !std::is_sorted(first.cells.begin() + 1, first.cells.end())) {
      sheet.fail(first.line,
                 fmt::format("the table has {} columns, and no axis in its first row; choose two or three with "
                             "'columns', or head a matrix with its first argument",
                             sheet.width));
    }
    sheet.axis = first;
    sheet.rows.erase(sheet.rows.begin());
  }
  for (const Sheet::Row& row : sheet.rows) {
    if (sheet.is_spaced && row.cells.size() > 1 && row.cells.size() != sheet.axis->cells.size())
      sheet.fail(row.line, "this row and the axis above differ in length; write NaN for an empty cell");
    for (int k = 1; k < length_of(row.cells); ++k) {
      if (std::isnan(row[k])) continue;
      if (std::isnan(row[0]) || std::isnan((*sheet.axis)[k]))
        sheet.fail(
            row.line,
            fmt::format("the value in column {} lacks an axis; give one above it and one at the row's start", k + 1));
      entries.push_back({(*sheet.axis)[k], row[0], row[k], row.line});
    }
  }
  return entries;
}

void Table::fill_grid(const Sheet& sheet, const std::vector<Entry>& entries) {
  for (const Entry& entry : entries) {
    across_.push_back(entry.first);
    down_.push_back(entry.last);
  }
  across_ = in_order_once(std::move(across_));
  down_ = in_order_once(std::move(down_));
  const int line = entries.empty() ? 1 : entries.front().line;
  if (down_.size() < 2) sheet.fail(line, "the table has no range; give at least two values of each argument");
  if (across_.size() * down_.size() > std::min<std::size_t>(20 * entries.size(), limits::data_cells))
    sheet.fail(line,
               "three columns make a function of two arguments, but these lie on no grid; give the same first "
               "arguments for each second one, or choose two 'columns'");
  values_.setConstant(length_of(down_), length_of(across_), std::numeric_limits<double>::quiet_NaN());
  lines_.resize(down_.size());
  for (const Entry& entry : entries) {
    const auto row = std::lower_bound(down_.begin(), down_.end(), entry.last) - down_.begin();
    double& value = values_(row, std::lower_bound(across_.begin(), across_.end(), entry.first) - across_.begin());
    if (!std::isnan(value) && value != entry.value)
      sheet.fail(entry.line,
                 "an earlier row has another value for the same argument; remove one, or for a jump set them a little "
                 "apart with 'interpolation: linear'");
    value = entry.value;
    lines_[row] = entry.line;
  }
}

void Table::fill_holes(const Sheet& sheet) {
  for (int k = 0; k < values_.rows(); ++k) fill_between(across_, values_.row(k).transpose(), settings_.is_straight);
  for (int k = 0; k < values_.cols(); ++k) fill_between(down_, values_.col(k), settings_.is_straight);
  for (int k = 0; k < values_.rows(); ++k) {
    if (values_.row(k).hasNaN())
      sheet.fail(lines_[k],
                 "a value is missing here at a corner of the table, where no others surround it; fill it in, or choose "
                 "two 'columns'");
  }
}

void Table::close_period(const Sheet& sheet) {
  const double span = down_.back() - down_.front();
  const double step = span / (length_of(down_) - 1);
  const double range = values_.maxCoeff() - values_.minCoeff();
  const double period = settings_.period > 0 ? settings_.period : span;
  if (period < span * (1 - repeat_slack))
    sheet.fail(lines_.back(),
               fmt::format("the table spans {:.6g}, more than its 'period'; keep the rows of one period", span));
  if (period > span * (1 + repeat_slack)) {
    down_.push_back(0);
    lines_.push_back(lines_.front());
    values_.conservativeResize(values_.rows() + 1, Eigen::NoChange);
  } else if ((values_.bottomRows<1>() - values_.topRows<1>()).lpNorm<Eigen::Infinity>() >
             (settings_.period > 0 ? most_overshoot : repeat_slack) * range) {
    sheet.fail(lines_.back(),
               fmt::format("the last row of a periodic table does not repeat its first; give its 'period', "
                           "which is {:.9g} if the next row would",
                           span + step));
  }
  down_.back() = down_.front() + period;
  values_.bottomRows<1>() = values_.topRows<1>();
}

void Table::warn_of_overshoot(const Sheet& sheet) {
  const double low = values_.minCoeff();
  const double high = values_.maxCoeff();
  const auto between = [](const std::vector<double>& knots, int k) { return (knots[k / 2] + knots[(k + 1) / 2]) / 2; };
  for (int row = 0; row < 2 * length_of(down_) - 1; ++row) {
    for (int column = 1 - row % 2; column < 2 * length_of(across_) - 1; column += 2) {
      const double value = (*this)(between(across_, column), between(down_, row));
      if (std::max(value - high, low - value) <= most_overshoot * (high - low) + 1e-12 * std::abs(value)) continue;
      return warnings_.push_back(fmt::format(
          "{}the smooth curve of table {} swings to {:.4g} here, beyond its values of {:.4g} to {:.4g}; add "
          "rows, or use 'interpolation: linear'",
          sheet.place(lines_[row / 2]), quote(settings_.name), value, low, high));
    }
  }
}

void Table::require_within(const std::vector<double>& knots, double argument, const char* which) const {
  const double slack = range_slack * (knots.back() - knots.front());
  if (argument >= knots.front() - slack && argument <= knots.back() + slack) return;
  throw Failure(fmt::format("table {} is asked for {:.7g} as its {}argument, outside its range of {:.7g} to {:.7g}",
                            quote(settings_.name), argument, which, knots.front(), knots.back()),
                "extend the table, make it 'periodic', or keep the argument inside with min, max or if");
}

double Table::operator()(double first, double last) const {
  if (!std::isfinite(first + last)) return first + last;
  if (settings_.is_periodic) {
    const double period = down_.back() - down_.front();
    last -= period * std::floor((last - down_.front()) / period);
  }
  require_within(down_, last, arguments() == 2 ? "second " : "");
  const Piece down(down_, last, settings_.is_straight);
  if (arguments() == 1) return down(values_.col(0), slopes_down_.col(0));
  require_within(across_, first, "first ");
  const Piece across(across_, first, settings_.is_straight);
  double sum = 0;
  for (const int side : {0, 1}) {
    const int k = across.first + side;
    sum += across.of_values[side] * down(values_.col(k), slopes_down_.col(k)) +
           across.of_slopes[side] * down(slopes_across_.col(k), twists_.col(k));
  }
  return sum;
}

}  // namespace rodfsi
