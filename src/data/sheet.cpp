#include "data/sheet.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <span>

#include "core/limits.h"
#include "core/types.h"
#include "core/wording.h"
#include "data/blocks.h"
#include "input/text.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr double empty_cell = std::numeric_limits<double>::quiet_NaN();
constexpr int most_headers = 4;  // as DeepLabCut writes for several animals
constexpr int most_blocks_named = 6;

std::optional<int> whole_number(const std::string& text) {
  if (text.empty() || text.size() > 8 || !std::ranges::all_of(text, is_digit)) return std::nullopt;
  return std::stoi(text);
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 128; });
}

/// As it is written, in other letters, with a unit after it, or with more words after it.
bool is_headed(const std::string& header, const std::string& name, int looseness) {
  if (looseness == 0) return header == name;
  if (!folded(header).starts_with(folded(name))) return false;
  if (looseness == 1 || header.size() == name.size()) return header.size() == name.size();
  const std::size_t next = looseness == 2 ? header.find_first_not_of(' ', name.size()) : name.size();
  return next == header.find_first_of(looseness == 2 ? "([/" : " _", next);
}

std::vector<std::string_view> lines_in(std::string_view text) {
  std::vector<std::string_view> lines;
  for (std::size_t start = 0; start < text.size(); start += lines.back().size() + 1)
    lines.push_back(text.substr(start, text.find('\n', start) - start));
  return lines;
}

int usual_width(const std::vector<Sheet::Row>& rows) {
  std::map<int, int> rows_of_width;
  for (const Sheet::Row& row : rows) rows_of_width[length_of(row.cells)] += row.is_blank ? 0 : 1;
  return std::ranges::max_element(rows_of_width, {},
                                  [](const auto& entry) { return std::pair(entry.second, entry.first); })
      ->first;
}

/// Reads one block of a file.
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
      const std::string_view content = lines[k].substr(std::min(mark, lines[k].size()));
      lines_.push_back({k + 1, content, cells_of(content, separator), mark > 0});
      cells += lines_.back().cells.size();
      if (cells > limits::data_cells)
        sheet_.fail(k + 1, fmt::format("the file has more than the limit of {} cells; keep fewer", limits::data_cells));
    }
    blocks_ = find_blocks(lines_);
    if (blocks_.empty())
      sheet_.fail(1, "no line has two numbers; save the data as text, with commas, semicolons, tabs or spaces between");
  }

  Sheet read(const std::string& name) {
    const std::vector<DataBlock> chosen = name.empty() ? all_blocks() : std::vector{block_named(name)};
    for (const DataBlock& block : chosen) add_rows(block);
    sheet_.holds_text = chosen.front().holds_text;
    sheet_.holds_text.resize(sheet_.width);
    if (thousands_ != nullptr && !has_sure_comma_ && has_whole_number_) {
      sheet_.fail(
          comma_line_,
          quote(thousands_->text) +
              " may have a decimal comma or one for thousands; write decimal points, and no separator for thousands");
    }
    read_headers(chosen.front());
    // Only the first block may have them.
    if (std::none_of(sheet_.headers.begin(), sheet_.headers.end(),
                     [&](const auto& names) { return length_of(names) == sheet_.width; }) &&
        chosen.front().top > 0 && lines_[blocks_.front().first].width() == sheet_.width)
      read_headers(blocks_.front());
    return std::move(sheet_);
  }

 private:
  [[nodiscard]] std::span<const DataLine> above(const DataBlock& block) const {
    return std::span(lines_).subspan(block.top, block.first - block.top);
  }

  [[nodiscard]] bool stands_above(const DataLine& line, const DataBlock& block) const {
    return std::ranges::any_of(above(block), [&](const DataLine& other) { return other.text == line.text; });
  }

  /// The last line above it that tells it from its neighbour, with a line of one cell first.
  [[nodiscard]] std::string title_of(int index) const {
    const DataBlock& other = blocks_[index == 0 ? blocks_.size() - 1 : index - 1];
    const DataLine* title = nullptr;
    for (const DataLine& line : above(blocks_[index])) {
      if (!line.is_blank() && !stands_above(line, other) &&
          (title == nullptr || line.width() == 1 || title->width() > 1))
        title = &line;
    }
    return title == nullptr ? "" : ", " + quote(title->width() == 1 ? title->cells[0].text : title->text) + ",";
  }

  [[nodiscard]] std::string list_of_blocks() const {
    std::vector<std::string> parts;
    for (int k = 0; k < std::min(length_of(blocks_), most_blocks_named); ++k)
      parts.push_back(fmt::format("{}{} from line {}", k + 1, title_of(k), lines_[blocks_[k].first].number));
    return fmt::format("the file has {} block{} of numbers ({}{})", blocks_.size(), blocks_.size() > 1 ? "s" : "",
                       fmt::join(parts, "; "), parts.size() < blocks_.size() ? "; ..." : "");
  }

  /// They are one table if only its header stands again between them.
  [[nodiscard]] const std::vector<DataBlock>& all_blocks() const {
    for (const DataBlock& block : std::span(blocks_).subspan(1)) {
      for (const DataLine& line : above(block)) {
        if (line.is_comment || count_of(line.cells, Cell::Kind::text) == 0 || stands_above(line, blocks_.front()))
          continue;
        sheet_.fail(line.number,
                    list_of_blocks() + "; choose one with 'block', or correct this line if it is meant to be a row");
      }
    }
    return blocks_;
  }

  /// By its number, by a whole cell or line above it, or else by a part of one.
  [[nodiscard]] const DataBlock& block_named(const std::string& name) const {
    const int line = lines_[blocks_.front().first].number;
    if (const std::optional<int> number = whole_number(name); number && *number > 0 && *number <= length_of(blocks_))
      return blocks_[*number - 1];
    if (whole_number(name)) sheet_.fail(line, list_of_blocks() + ", which count from 1; correct 'block'");
    const std::string wanted = folded(name);
    for (const bool is_whole : {true, false}) {
      const auto is_it = [&](std::string_view text) {
        return is_whole ? folded(text) == wanted : folded(text).find(wanted) != std::string::npos;
      };
      const auto has_title = [&](const DataBlock& block) {
        return std::ranges::any_of(above(block), [&](const DataLine& title) {
          return is_it(title.text) || std::ranges::any_of(title.cells, is_it, &Cell::text);
        });
      };
      if (const auto count = std::ranges::count_if(blocks_, has_title); count > 1)
        sheet_.fail(line, fmt::format("{}, and {} of them are titled {}; give 'block' a number", list_of_blocks(),
                                      count, quote(name)));
      if (const auto found = std::ranges::find_if(blocks_, has_title); found != blocks_.end()) return *found;
    }
    for (const DataLine& title : lines_) {
      if (has_invalid_byte(title.text) && !is_ascii(name)) sheet_.fail(title.number, invalid_byte_message(title.text));
    }
    sheet_.fail(line, fmt::format("{}, and none is titled {}; correct 'block'", list_of_blocks(), quote(name)));
  }

  void add_rows(const DataBlock& block) {
    const auto is_short_row = [&](int k) {
      return k >= block.top && k < length_of(lines_) && !lines_[k].is_comment && lines_[k].numbers() < 2 &&
             block.stray_text(lines_[k]) == nullptr &&
             lines_[k].numbers() + count_of(lines_[k].cells, Cell::Kind::missing) > 0;
    };
    int first = block.first;
    int end = block.end;
    while (is_short_row(first - 1) && is_failed_frame(lines_[first - 1], lines_[first], -1)) --first;
    while (is_short_row(end) && is_failed_frame(lines_[end], lines_[end - 1], 1)) ++end;
    for (int k = first - 1; is_short_row(k); --k) sheet_.short_rows.push_back(row_of(lines_[k]));
    for (int k = end; is_short_row(k); ++k) sheet_.short_rows.push_back(row_of(lines_[k]));
    for (const DataLine& line : std::span(lines_).subspan(first, end - first)) {
      if (line.is_comment) continue;
      if (const Cell* stray = block.stray_text(line))
        sheet_.fail(line.number,
                    fmt::format("{} in column {} is no number; {}", quote(stray->text), stray - line.cells.data() + 1,
                                has_invalid_byte(stray->text) ? "save the file as UTF-8"
                                                              : "correct or empty it, or start the line with #"));
      check_marks(line);
      sheet_.rows.push_back(row_of(line));
      sheet_.width = std::max(sheet_.width, line.width());
    }
  }

  /// A row with only its number, or only NaN, still takes its place in time.
  static bool is_failed_frame(const DataLine& line, const DataLine& next, int step) {
    return count_of(line.cells, Cell::Kind::missing) > 1 ||
           (line.cells[0].kind == Cell::Kind::number && line.cells[0].value == next.cells[0].value + step);
  }

  void check_marks(const DataLine& line) {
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

  static Sheet::Row row_of(const DataLine& line) {
    Sheet::Row row{.line = line.number, .is_blank = line.is_blank()};
    for (int k = 0, width = line.width(); k < width; ++k) {
      row.cells.push_back(line.cells[k].kind == Cell::Kind::number ? line.cells[k].value : empty_cell);
      if (line.cells[k].kind == Cell::Kind::text) row.texts.emplace_back(k, line.cells[k].text);
    }
    return row;
  }

  void read_headers(const DataBlock& block) {
    for (int k = block.first - 1; k >= block.top && length_of(sheet_.headers) < most_headers; --k) {
      const DataLine& line = lines_[k];
      if (count_of(line.cells, Cell::Kind::text) == 0 && !line.is_comment) continue;
      if (sheet_.headers.empty() && line.numbers() > 1 && line.numbers() == line.width() - 1 &&
          line.cells[0].kind == Cell::Kind::text)
        sheet_.axis = row_of(line);
      std::vector<std::string>& names = sheet_.headers.emplace_back();
      for (int j = 0, width = line.width(); j < width; ++j) {
        const std::string_view name = line.cells[j].text;
        if (!sheet_.is_spaced || !(name.starts_with('(') || name.starts_with('['))) names.emplace_back(name);
      }
      // Words that are too few or too many could belong to any column.
      if (sheet_.is_spaced ? length_of(names) == sheet_.width : length_of(line.cells) >= usual_width(sheet_.rows))
        continue;
      if (names.size() > 1 && !line.is_comment && sheet_.uneven_header_line == 0)
        sheet_.uneven_header_line = line.number;
      names.clear();
    }
  }

  Sheet sheet_;
  std::vector<DataLine> lines_;
  std::vector<DataBlock> blocks_;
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

std::string Sheet::Row::label(int column) const {
  for (const auto& [place, text] : texts) {
    if (place == column) return text;
  }
  return std::isnan((*this)[column]) ? "" : fmt::format("{}", cells[column]);
}

std::string Sheet::place(int line) const {
  return fmt::format("{}:{}: ", file, line);
}

void Sheet::fail(int line, const std::string& message) const {
  throw InputError(place(line) + message);
}

std::vector<int> Sheet::columns_headed(const std::string& name) const {
  std::vector<int> found;
  for (int looseness = 0; looseness < 4; ++looseness) {
    for (const std::vector<std::string>& names : headers) {
      for (int k = 0; k < length_of(names); ++k) {
        if (is_headed(names[k], name, looseness)) found.push_back(k);
      }
      if (!found.empty()) return found;
    }
  }
  return found;
}

int Sheet::any_column(const std::string& name) const {
  const int line = rows.front().line;
  const std::optional<int> number = whole_number(name);
  const std::vector<int> found = number ? std::vector{*number - 1} : columns_headed(name);
  if (found.size() > 1)
    fail(line,
         "more than one column above this line is headed " + quote(name) + "; give the number of one in 'columns'");
  if (!found.empty() && (found.front() < 0 || (number && found.front() >= width)))
    fail(line, fmt::format("there is no column {}; the file has {} columns, which count from 1", name, width));
  if (!found.empty()) return found.front();
  const std::vector<std::string>* names = nullptr;  // the row of units is nearest, and the names are above it
  for (const std::vector<std::string>& header : headers) {
    if (length_of(header) > 1 && (names == nullptr || header.size() >= names->size())) names = &header;
    for (const std::string& text : header) {
      if (has_invalid_byte(text) && !is_ascii(name)) fail(line, "the header " + invalid_byte_message(text));
    }
  }
  if (names == nullptr && uneven_header_line > 0)
    fail(uneven_header_line,
         fmt::format("this header does not have a name for each of the {} columns, so it is unclear which is {}; give "
                     "the numbers of the columns in 'columns', from 1, and check for decimal commas",
                     usual_width(rows), quote(name)));
  fail(line, fmt::format("no column above this line is headed {}; in 'columns', {}", quote(name),
                         names != nullptr ? "give its number or " + suggestion("", *names)
                                          : "give the numbers of the columns, from 1"));
}

int Sheet::column(const std::string& name) const {
  const int found = any_column(name);
  if (!has_numbers(found))
    fail(rows.front().line,
         fmt::format("column {} has no numbers; the file has {} columns, which count from 1", quote(name), width));
  return found;
}

bool Sheet::has_numbers(int column) const {
  return column < width && !holds_text[column] &&
         std::ranges::any_of(rows, [&](const Row& row) { return !std::isnan(row[column]); });
}

void Sheet::require_even_rows() const {
  const int usual = usual_width(rows);
  int named = 0;
  for (const std::vector<std::string>& names : headers) named = std::max(named, length_of(names));

  for (const Row& row : rows) {
    const int count = length_of(row.cells);
    if (count > std::max(usual, named) || (is_spaced && count > 1 && count != usual)) {
      fail(
          row.line,
          fmt::format("this row has {} cells and most have {}, so it is unclear which is which; {}", count, usual,
                      is_spaced ? "write NaN for an empty cell" : "with decimal commas, part the cells by semicolons"));
    }
  }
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

std::string data_text(std::string_view bytes, const std::string& file) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11") || bytes.starts_with("MATLAB") ||
      bytes.starts_with("\x93NUMPY") || bytes.starts_with("\x89HDF"))
    throw InputError(file + ":1: this is a workbook, an archive or a binary file; save its data as CSV, or unpack it");
  std::string text = decode_text(bytes, file);
  replace_all(text, "\u2212", "-");
  return text;
}

Sheet read_sheet(std::string_view text, const std::string& file, const std::string& block) {
  return SheetReader(text, file).read(block);
}

}  // namespace rodfsi
