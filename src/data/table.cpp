#include "data/table.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/errors.h"
#include "core/limits.h"
#include "core/wording.h"

namespace rodfsi {
namespace {

/// Of the range: a file's last argument is often rounded.
constexpr double range_slack = 2e-6;
constexpr double repeat_slack = 1e-4;
/// Of the range: how far the last row may be from the first, where a given period says that it repeats it.
constexpr double most_mismatch = 0.05;

std::vector<double> in_order_once(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// Fills the holes that have values on both sides.
void fill_between(const std::vector<double>& knots, Eigen::Ref<Vector, 0, Eigen::InnerStride<>> values,
                  Interpolation kind) {
  std::vector<double> known_knots;
  std::vector<double> known;
  for (int k = 0; k < length_of(knots); ++k) {
    if (std::isnan(values[k])) continue;
    known_knots.push_back(knots[k]);
    known.push_back(values[k]);
  }
  if (known.size() < 2 || known.size() == knots.size()) return;
  const Interpolant1d curve(known_knots, known, kind);
  for (int k = 0; k < length_of(knots); ++k) {
    if (std::isnan(values[k]) && knots[k] > known_knots.front() && knots[k] < known_knots.back())
      values[k] = curve(knots[k]);
  }
}

bool is_complete(const TableEntry& entry) {
  return !std::isnan(entry.first + entry.last + entry.value);
}

/// From a row for each value.
std::vector<TableEntry> entries_in_columns(const Sheet& sheet, const std::vector<int>& columns) {
  sheet.require_even_rows();
  std::vector<TableEntry> entries;
  for (const std::vector<Sheet::Row>* rows : {&sheet.rows, &sheet.short_rows}) {
    for (const Sheet::Row& row : *rows) {
      if (!row.is_blank)
        entries.push_back(
            {columns.size() == 3 ? row[columns[0]] : 0, row[columns.end()[-2]], row[columns.back()], row.line});
    }
  }
  if (std::ranges::none_of(entries, is_complete))
    sheet.fail(sheet.rows.front().line, "no row has a number in each of the columns; check 'columns'");
  return entries;
}

}  // namespace

Table::Table(Sheet sheet, TableSettings settings) : settings_(std::move(settings)), file_(sheet.file) {
  std::vector<TableEntry> entries;
  for (const TableEntry& entry : entries_of(sheet)) (is_complete(entry) ? entries : incomplete_).push_back(entry);
  if (std::ranges::all_of(entries, [&](const TableEntry& entry) { return entry.first == entries.front().first; })) {
    entries = one_curve(std::move(entries), settings_.branch, sheet);
  } else if (!settings_.branch.empty()) {
    sheet.fail(entries.front().line,
               "this table has two arguments, so no 'branch'; remove that, or choose two 'columns'");
  }
  fill_grid(sheet, entries);
  fill_holes(sheet);
  if (settings_.is_periodic) close_period(sheet);
  for (const std::vector<double>* knots : {&across_, &down_}) {
    const auto all_but_repeat = [&](double a, double b) {
      return b - a < 1e-100 + 1e-15 * (std::abs(b) + (settings_.is_periodic ? knots->back() - knots->front() : 0));
    };
    if (std::ranges::adjacent_find(*knots, all_but_repeat) != knots->end())
      sheet.fail(lines_.front(), "the table's arguments lie too close together; remove those that all but repeat");
  }
  for (const auto& column : values_.colwise())
    columns_.emplace_back(down_, std::vector(column.begin(), column.end()), settings_.interpolation,
                          settings_.is_periodic);
}

std::vector<TableEntry> Table::entries_of(Sheet& sheet) const {
  std::vector<int> columns;
  columns.reserve(sheet.width);
  for (const std::string& name : settings_.columns) columns.push_back(sheet.column(name));
  for (int k = 0; k < sheet.width && settings_.columns.empty(); ++k) {
    if (sheet.has_numbers(k)) columns.push_back(k);
  }
  if (columns.size() < 2) sheet.fail(sheet.rows.front().line, "fewer than two columns have numbers; check the file");
  if (settings_.columns.empty() && columns.size() > 2 && columns.front() == 0) sheet.lift_axis();
  if (!settings_.columns.empty() || (columns.size() <= 3 && !sheet.axis)) return entries_in_columns(sheet, columns);

  std::vector<TableEntry> entries;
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
    for (int k = 1; k < std::max(length_of(row.cells), length_of(sheet.axis->cells)) && !row.is_blank; ++k) {
      if (!std::isnan(row[k]) && std::isnan(row[0] + (*sheet.axis)[k]))
        sheet.fail(
            row.line,
            fmt::format("the value in column {} lacks an axis; give one above it and one at the row's start", k + 1));
      entries.push_back({(*sheet.axis)[k], row[0], row[k], row.line});
    }
  }
  for (const Sheet::Row& row : sheet.short_rows) entries.push_back({row[1], row[0], row[1], row.line});
  return entries;
}

void Table::fill_grid(const Sheet& sheet, const std::vector<TableEntry>& entries) {
  for (const TableEntry& entry : entries) {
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
  for (const TableEntry& entry : entries) {
    const auto row = std::lower_bound(down_.begin(), down_.end(), entry.last) - down_.begin();
    double& value = values_(row, std::lower_bound(across_.begin(), across_.end(), entry.first) - across_.begin());
    if (!std::isnan(value) && value != entry.value)
      sheet.fail(entry.line,
                 "an earlier row has another value for the same argument; remove one, or for a jump set them a little "
                 "apart");
    value = entry.value;
    lines_[row] = entry.line;
  }
}

void Table::fill_holes(const Sheet& sheet) {
  for (int k = 0; k < values_.rows(); ++k) fill_between(across_, values_.row(k).transpose(), settings_.interpolation);
  for (int k = 0; k < values_.cols(); ++k) fill_between(down_, values_.col(k), settings_.interpolation);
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
             (settings_.period > 0 ? most_mismatch : repeat_slack) * range) {
    sheet.fail(lines_.back(),
               fmt::format("the last row of a periodic table does not repeat its first; give its 'period', "
                           "which is {:.9g} if the next row would",
                           span + step));
  }
  down_.back() = down_.front() + period;
  values_.bottomRows<1>() = values_.topRows<1>();
}

/// The line of a row that would have carried the range on if it were complete, or 0.
int Table::line_cut_off(double TableEntry::*which, bool is_above) const {
  const std::vector<double>& knots = which == &TableEntry::first ? across_ : down_;
  const auto [end, other_end] =
      is_above ? std::pair(lines_.back(), lines_.front()) : std::pair(lines_.front(), lines_.back());
  std::pair<double, int> nearest{infinity, 0};
  for (const TableEntry& entry : incomplete_) {
    const double beyond = is_above ? entry.*which - knots.back() : knots.front() - entry.*which;
    if (beyond > 0) nearest = std::min(nearest, {beyond, entry.line});
    // Without its argument, only its place in the file tells.
    if (std::isnan(beyond) && entry.line != end && (entry.line > end) == (end > other_end) && nearest.second == 0)
      nearest.second = entry.line;
  }
  return nearest.second;
}

void Table::require_within(double TableEntry::*which, double argument) const {
  const std::vector<double>& knots = which == &TableEntry::first ? across_ : down_;
  const double slack = range_slack * (knots.back() - knots.front());
  if (argument >= knots.front() - slack && argument <= knots.back() + slack) return;
  const char* ordinal = which == &TableEntry::first ? "first " : "second ";
  const int line = line_cut_off(which, argument > knots.back());
  throw Failure(
      fmt::format("table {} is asked for {:.7g} as its {}argument, outside its range of {:.7g} to {:.7g}",
                  quote(settings_.name), argument, arguments() == 2 ? ordinal : "", knots.front(), knots.back()),
      line > 0 ? fmt::format("{}:{}: the range stops short of this line, which has an empty cell or NaN, so "
                             "fill that in",
                             file_, line)
               : "extend the table, make it 'periodic', or keep the argument inside with min, max or if");
}

double Table::operator()(double first, double last) const {
  if (!std::isfinite(first + last)) return first + last;
  if (settings_.is_periodic) {
    const double period = down_.back() - down_.front();
    last -= period * std::floor((last - down_.front()) / period);
  }
  require_within(&TableEntry::last, last);
  if (arguments() == 1) return columns_.front()(last);
  require_within(&TableEntry::first, first);
  // The slopes at two knots depend only on their neighbours.
  const int interval = interval_of(across_, first);
  const int from = std::max(interval - 1, 0);
  const int to = std::min(interval + 3, length_of(across_));
  std::vector<double> values(to - from);
  for (int k = from; k < to; ++k) values[k - from] = columns_[k](last);
  return Interpolant1d({across_.begin() + from, across_.begin() + to}, std::move(values),
                       settings_.interpolation)(first);
}

}  // namespace rodfsi
