#pragma once

#include <string_view>
#include <vector>

namespace rodfsi {

struct Cell {
  enum class Kind { empty, missing, number, text };  // `missing` is spelt out, as NaN is

  std::string_view text;
  Kind kind = Kind::empty;
  double value = 0;
  char decimal_mark = 0;

  /// Text that starts as a number does.
  [[nodiscard]] bool is_garbled() const;
  /// Whether its comma could also set off thousands, as in 1,250.
  [[nodiscard]] bool may_be_thousands() const;
};

/// A space stands for any run of spaces and tabs.
[[nodiscard]] std::vector<Cell> cells_of(std::string_view line, char separator);

[[nodiscard]] int count_of(const std::vector<Cell>& cells, Cell::Kind kind);

/// The one that parts these lines into numbers.
[[nodiscard]] char find_separator(const std::vector<std::string_view>& lines);

}  // namespace rodfsi
