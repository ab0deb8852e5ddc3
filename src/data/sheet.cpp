#include "data/sheet.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/limits.h"
#include "core/types.h"
#include "core/wording.h"
#include "data/cells.h"
#include "input/text.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr double empty_cell = std::numeric_limits<double>::quiet_NaN();
constexpr int most_headers = 3;

struct Line {
  int number;
  std::vector<Cell> cells;
  bool is_comment;

  [[nodiscard]] int numbers() const { return is_comment ? 0 : count_of(cells, Cell::Kind::number); }
  [[nodiscard]] bool is_blank() const { return count_of(cells, Cell::Kind::empty) == length_of(cells); }
  [[nodiscard]] int width() const {
    int count = length_of(cells);
    while (count > 0 && cells[count - 1].kind == Cell::Kind::empty) --count;
    return count;
  }
};

std::vector<std::string_view> lines_in(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t start = 0; start < text.size(); start += lines.back().size() + 1)
    lines.push_back(text.substr(start, text.find('\n', start) - start));
  return lines;
}

/// Finds the block of numbers among a file's lines.
class SheetReader {
 public:
  SheetReader(std::string_view text, const std::string& file) : sheet_{file} {
    const std::vector<std::string_view> lines = lines_in(text);
    const char separator = find_separator(lines);
    sheet_.is_spaced = separator == ' ';
    std::size_t cells = 0;
    for (int k = 0; k < length_of(lines); ++k) {
      if (lines[k].find_first_not_of(' ') == std::string_view::npos) continue;
      const std::size_t mark = lines[k].starts_with("#N") ? 0 : lines[k].find_first_not_of("#%/");
      lines_.push_back({k + 1, cells_of(lines[k].substr(std::min(mark, lines[k].size())), separator), mark > 0});
      cells += lines_.back().cells.size();
      if (cells > limits::data_cells) too_many(k + 1);
    }
  }

  Sheet read() {
    find_text_columns();
    const auto is_full = [&](const Line& line) { return line.numbers() > 1 && stray_text(line) == nullptr; };
    auto first = std::find_if(lines_.begin(), lines_.end(), is_full);
    auto end = std::find_if(lines_.rbegin(), lines_.rend(), is_full).base();
    if (first == lines_.end())
      sheet_.fail(1, "no line has two numbers; save the data as text, with commas, semicolons, tabs or spaces between");
    while (first != lines_.begin() && is_failed_frame(first[-1], *first, -1)) --first;
    while (end != lines_.end() && is_failed_frame(*end, end[-1], 1)) ++end;
    for (auto line = first; line != end; ++line) {
      if (stray_text(*line) == nullptr && !line->is_comment) sheet_.width = std::max(sheet_.width, line->width());
    }
    sheet_.holds_text.resize(sheet_.width);

    for (auto line = lines_.begin(); line != lines_.end(); ++line) {
      const Cell* stray = line->is_comment ? nullptr : stray_text(*line);
      if (line < first || line >= end) {
        // A slip in the first or the last row must not pass for a title or a footer.
        const bool is_next = line + 1 == first || line == end;
        if (!is_next || stray == nullptr || line->width() != sheet_.width) continue;
        if (stray->is_garbled() || (line->cells[0].kind == Cell::Kind::number && line->numbers() == sheet_.width - 1))
          refuse(*line, *stray);
      } else if (stray != nullptr) {
        if (!std::any_of(lines_.begin(), first, [&](const Line& above) { return is_same(above, *line); }))
          refuse(*line, *stray);
      } else if (!line->is_comment) {
        check_marks(*line);
        sheet_.rows.push_back(row_of(*line));
      }
    }
    if (thousands_ != nullptr && !has_sure_comma_ && has_whole_number_) {
      sheet_.fail(
          comma_line_,
          quote(thousands_->text) +
              " may have a decimal comma or one for thousands; write decimal points, and no separator for thousands");
    }
    read_headers(static_cast<int>(first - lines_.begin()));
    return std::move(sheet_);
  }

 private:
  [[noreturn]] void too_many(int line) const {
    sheet_.fail(line, fmt::format("the file has more than the limit of {} cells; keep fewer", limits::data_cells));
  }

  [[noreturn]] void refuse(const Line& line, const Cell& cell) const {
    sheet_.fail(line.number, fmt::format("{} in column {} is no number; correct or empty it, or start the line with #",
                                         quote(cell.text), &cell - line.cells.data() + 1));
  }

  static bool is_same(const Line& a, const Line& b) {
    return std::equal(a.cells.begin(), a.cells.end(), b.cells.begin(), b.cells.end(),
                      [](const Cell& one, const Cell& other) { return one.text == other.text; });
  }

  void find_text_columns() {
    std::vector<int> lead_of_text;
    for (const Line& line : lines_) {
      if (line.numbers() < 2) continue;
      lead_of_text.resize(std::max(lead_of_text.size(), line.cells.size()));
      for (int k = 0; k < length_of(line.cells); ++k)
        lead_of_text[k] +=
            (line.cells[k].kind == Cell::Kind::text ? 1 : 0) - (line.cells[k].kind == Cell::Kind::number ? 1 : 0);
    }
    for (const int lead : lead_of_text) sheet_.holds_text.push_back(lead > 0);
  }

  [[nodiscard]] const Cell* stray_text(const Line& line) const {
    for (int k = 0; k < length_of(line.cells); ++k) {
      if (line.cells[k].kind == Cell::Kind::text && (k >= length_of(sheet_.holds_text) || !sheet_.holds_text[k]))
        return &line.cells[k];
    }
    return nullptr;
  }

  /// A row with only its number, or only NaN, still takes its place in time.
  [[nodiscard]] bool is_failed_frame(const Line& line, const Line& next, int step) const {
    if (line.is_comment || line.cells.empty() || stray_text(line) != nullptr) return false;
    return count_of(line.cells, Cell::Kind::missing) > 1 ||
           (line.cells[0].kind == Cell::Kind::number && line.cells[0].value == next.cells[0].value + step);
  }

  void check_marks(const Line& line) {
    for (const Cell& cell : line.cells) {
      if (cell.kind != Cell::Kind::number) continue;
      if (cell.decimal_mark == '.') point_line_ = line.number;
      if (cell.decimal_mark == ',') comma_line_ = line.number;
      if (cell.may_be_thousands()) thousands_ = &cell;
      has_sure_comma_ = has_sure_comma_ || (cell.decimal_mark == ',' && thousands_ != &cell);
      has_whole_number_ = has_whole_number_ || (cell.decimal_mark == 0 && std::abs(cell.value) >= 10);
      if (point_line_ == 0 || comma_line_ == 0) continue;
      sheet_.fail(line.number,
                  fmt::format("line {} has a decimal point and line {} a comma, so one of them may set off "
                              "thousands; use one kind, and no separator for thousands",
                              point_line_, comma_line_));
    }
  }

  static Sheet::Row row_of(const Line& line) {
    Sheet::Row row{.line = line.number, .is_blank = line.is_blank()};
    for (int k = 0, width = line.width(); k < width; ++k)
      row.cells.push_back(line.cells[k].kind == Cell::Kind::number ? line.cells[k].value : empty_cell);
    return row;
  }

  void read_headers(int first) {
    for (int k = first - 1; k >= 0 && length_of(sheet_.headers) < most_headers; --k) {
      const Line& line = lines_[k];
      if (line.is_blank()) continue;
      if (sheet_.headers.empty() && line.numbers() > 1 && line.numbers() == line.width() - 1 &&
          line.cells[0].kind == Cell::Kind::text)
        sheet_.axis = row_of(line);
      std::vector<std::string>& names = sheet_.headers.emplace_back();
      for (int j = 0, width = line.width(); j < width; ++j) {
        const std::string_view name = line.cells[j].text;
        if (!sheet_.is_spaced || !(name.starts_with('(') || name.starts_with('['))) names.emplace_back(name);
      }
      // Words that are too few or too many could belong to any column.
      if (sheet_.is_spaced && length_of(names) != sheet_.width) names.clear();
    }
  }

  Sheet sheet_;
  std::vector<Line> lines_;
  int point_line_ = 0;
  int comma_line_ = 0;
  const Cell* thousands_ = nullptr;
  bool has_sure_comma_ = false;
  bool has_whole_number_ = false;
};

}  // namespace

double Sheet::Row::operator[](int column) const {
  return column < length_of(cells) ? cells[column] : empty_cell;
}

std::string Sheet::place(int line) const {
  return fmt::format("{}:{}: ", file, line);
}

void Sheet::fail(int line, const std::string& message) const {
  throw InputError(place(line) + message);
}

/// As it is written, or else in other letters, or else with a unit after it.
std::optional<int> Sheet::find_header(const std::string& name) const {
  for (int looseness = 0; looseness < 3; ++looseness) {
    const auto matches = [&](const std::string& header) {
      if (looseness == 0) return header == name;
      return folded(header.substr(0, looseness == 1 ? header.size() : header.find_first_of(" ([/_"))) == folded(name);
    };
    for (const std::vector<std::string>& names : headers) {
      const auto found = std::find_if(names.begin(), names.end(), matches);
      if (found == names.end()) continue;
      if (std::any_of(found + 1, names.end(), matches))
        fail(rows.front().line,
             "more than one column above this line is headed " + quote(name) + "; give the number of one in 'columns'");
      return static_cast<int>(found - names.begin());
    }
  }
  return std::nullopt;
}

int Sheet::column(const std::string& name) const {
  const bool is_number = !name.empty() && name.size() < 9 && std::all_of(name.begin(), name.end(), is_digit);
  const std::optional<int> found = is_number ? std::optional(std::stoi(name) - 1) : find_header(name);
  if (!found) {
    const bool has_names = !headers.empty() && length_of(headers.front()) > 1;
    fail(rows.front().line, fmt::format("no column above this line is headed {}; in 'columns', {}", quote(name),
                                        has_names ? "give its number or " + suggestion("", headers.front())
                                                  : "give the numbers of the columns, from 1"));
  }
  if (*found < 0 || *found >= width || holds_text[*found])
    fail(rows.front().line,
         fmt::format("column {} has no numbers; the file has {} columns, which count from 1", quote(name), width));
  return *found;
}

std::vector<Sheet::Row> Sheet::select(const std::vector<int>& columns) const {
  std::map<int, int> rows_of_width;
  for (const Row& row : rows) rows_of_width[length_of(row.cells)] += row.is_blank ? 0 : 1;
  const int usual = std::max_element(rows_of_width.begin(), rows_of_width.end(), [](const auto& a, const auto& b) {
                      return a.second <= b.second;
                    })->first;
  int named = 0;
  for (const std::vector<std::string>& names : headers) named = std::max(named, length_of(names));

  std::vector<Row> selected;
  for (const Row& row : rows) {
    const int count = length_of(row.cells);
    if (count > std::max(usual, named) || (is_spaced && count > 1 && count != usual)) {
      fail(
          row.line,
          fmt::format("this row has {} cells and most have {}, so it is unclear which is which; {}", count, usual,
                      is_spaced ? "write NaN for an empty cell" : "with decimal commas, part the cells by semicolons"));
    }
    Row chosen{row.line};
    for (const int column : columns) chosen.cells.push_back(row[column]);
    if (std::none_of(chosen.cells.begin(), chosen.cells.end(), [](double cell) { return std::isnan(cell); }))
      selected.push_back(std::move(chosen));
  }
  if (selected.empty()) fail(rows.front().line, "no row has a number in each of the columns; check 'columns'");
  return selected;
}

void Sheet::lift_axis() {
  if (axis || rows.size() < 2) return;
  std::vector<double>& cells = rows.front().cells;
  const bool rises = std::adjacent_find(cells.begin(), cells.end(), std::greater_equal<>()) == cells.end();
  const bool are_whole =
      std::all_of(rows.begin() + 1, rows.end(), [&](const Row& row) { return length_of(row.cells) == width; });
  if (is_spaced && rises && are_whole && length_of(cells) == width - 1) cells.insert(cells.begin(), empty_cell);
  if (!std::isnan(rows.front()[0]) || std::isnan(rows.front()[1]) || std::isnan(rows[1][0])) return;
  axis = std::move(rows.front());
  rows.erase(rows.begin());
}

Sheet read_sheet(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11") || bytes.starts_with("MATLAB") ||
      bytes.starts_with("\x93NUMPY"))
    throw InputError(file + ":1: this is a workbook or a binary file; save its data as CSV");
  std::string text = decode_text(bytes, file);
  replace_all(text, "\u2212", "-");
  return SheetReader(text, file).read();
}

}  // namespace rodfsi
