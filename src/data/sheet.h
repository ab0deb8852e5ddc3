#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rodfsi {

/// The numbers of a data file, without what stands above and below them. Its functions throw an InputError that names
/// the file and the line.
struct Sheet {
  struct Row {
    int line = 1;
    std::vector<double> cells;  ///< NaN where one is empty or text
    bool is_blank = false;      ///< it has nothing but separators

    [[nodiscard]] double operator[](int column) const;
  };

  std::string file;
  std::vector<Row> rows;
  int width = 0;
  std::vector<bool> holds_text;                   ///< for each column
  std::vector<std::vector<std::string>> headers;  ///< the lines that may name the columns, nearest first
  std::optional<Row> axis;                        ///< a header of numbers, with a word in its corner
  bool is_spaced = false;                         ///< so an empty cell leaves no trace

  /// The one that a header names, or a number that counts from 1.
  [[nodiscard]] int column(const std::string& name) const;
  [[nodiscard]] std::optional<int> find_header(const std::string& name) const;

  /// Of each row that has a number in all of these columns, those numbers.
  [[nodiscard]] std::vector<Row> select(const std::vector<int>& columns) const;

  /// For a matrix: moves a first row with an empty corner to `axis`.
  void lift_axis();

  [[nodiscard]] std::string place(int line) const;
  [[noreturn]] void fail(int line, const std::string& message) const;
};

/// Takes the file's bytes.
[[nodiscard]] Sheet read_sheet(std::string_view bytes, const std::string& file);

}  // namespace rodfsi
