#include "data/cells.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/types.h"
#include "core/wording.h"
#include "input/text.h"

namespace rodfsi {
namespace {

constexpr std::size_t longest_number = 400;
constexpr std::size_t lines_sampled = 400;
constexpr std::array<std::string_view, 10> words_for_missing{"nan", "_nan", "na",   "n/a", "#n/a",
                                                             "#nv", "null", "none", "_",   "?"};

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::string_view unsigned_part(std::string_view text) {
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

Cell read_cell(std::string_view text) {
  text = trimmed(text);
  if (text.size() > 1 && text.front() == '"' && text.back() == '"') text = trimmed(text.substr(1, text.size() - 2));
  Cell cell{text};
  if (text.empty()) return cell;
  cell.kind = Cell::Kind::text;
  if (text.size() > longest_number) return cell;
  if (!cell.is_garbled()) {
    if (std::find(words_for_missing.begin(), words_for_missing.end(), folded(text)) != words_for_missing.end())
      cell.kind = Cell::Kind::missing;
    return cell;
  }
  std::array<char, longest_number> plain;
  char* end = plain.data();
  for (std::size_t k = text.front() == '+' ? 1 : 0; k < text.size(); ++k) {
    const bool is_mark = text[k] == '.' || (text[k] == ',' && k + 1 < text.size() && is_digit(text[k + 1]));
    if (is_mark) cell.decimal_mark = text[k];
    *end++ = is_mark ? '.' : (folded_letter(text[k]) == 'd' ? 'e' : text[k]);  // Fortran writes 1.5D3
  }
  const auto read = std::from_chars(plain.data(), end, cell.value);
  if (read.ec == std::errc() && read.ptr == end && std::abs(cell.value) < 1e60) cell.kind = Cell::Kind::number;
  return cell;
}

}  // namespace

bool Cell::is_garbled() const {
  const std::string_view rest = unsigned_part(text);
  return kind == Kind::text && !rest.empty() &&
         (is_digit(rest[0]) || (rest[0] == '.' && rest.size() > 1 && is_digit(rest[1])));
}

bool Cell::may_be_thousands() const {
  const std::string_view rest = unsigned_part(text);
  return decimal_mark == ',' && rest.size() >= 5 && rest.size() <= 7 && rest[0] != '0' && rest[rest.size() - 4] == ',';
}

std::vector<Cell> cells_of(std::string_view line, char separator) {
  std::vector<Cell> cells;
  const bool is_spaced = separator == ' ';
  bool is_quoted = false;
  for (std::size_t at = 0, start = 0; at <= line.size(); ++at) {
    if (at < line.size()) {
      is_quoted = is_quoted != (line[at] == '"');
      if (is_quoted || (line[at] != separator && !(is_spaced && line[at] == '\t'))) continue;
    }
    if (at > start || !is_spaced) cells.push_back(read_cell(line.substr(start, at - start)));
    start = at + 1;
  }
  return cells;
}

int count_of(const std::vector<Cell>& cells, Cell::Kind kind) {
  return static_cast<int>(
      std::count_if(cells.begin(), cells.end(), [&](const Cell& cell) { return cell.kind == kind; }));
}

/// Decimal commas part a line into numbers too, so the comma comes last.
char find_separator(const std::vector<std::string_view>& lines) {
  constexpr std::array separators{'\t', ';', ' ', ','};
  std::array<int, separators.size()> parted{};
  const auto is_other_separator = [](const Cell& cell) {
    return cell.text.starts_with(',') || cell.text.ends_with(',');
  };
  for (std::size_t k = 0; k < lines.size(); k += 1 + lines.size() / lines_sampled) {
    for (std::size_t j = 0; j < separators.size(); ++j) {
      const std::vector<Cell> cells = cells_of(lines[k], separators[j]);
      if (count_of(cells, Cell::Kind::number) > 1 && std::none_of(cells.begin(), cells.end(), is_other_separator))
        ++parted[j];
    }
  }
  const int most = *std::max_element(parted.begin(), parted.end());
  return separators[std::find_if(parted.begin(), parted.end(),
                                 [&](int count) { return 2 * count > most || most == 0; }) -
                    parted.begin()];
}

}  // namespace rodfsi
