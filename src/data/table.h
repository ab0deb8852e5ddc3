#pragma once

#include <string>
#include <vector>

#include "core/types.h"
#include "data/sheet.h"

namespace rodfsi {

struct TableSettings {
  std::string name;
  std::vector<std::string> columns;  ///< the arguments and then the value; empty for all
  bool is_periodic = false;          ///< in its last argument
  double period = 0;                 ///< 0 if its last row repeats its first
  bool is_straight = false;
};

/// A function of one or two arguments through a sheet's values.
class Table {
 public:
  /// Throws an InputError.
  Table(Sheet sheet, TableSettings settings);

  [[nodiscard]] int arguments() const { return across_.size() > 1 ? 2 : 1; }

  /// With one argument, that is `last`. Throws a Failure outside its range.
  [[nodiscard]] double operator()(double first, double last) const;

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Entry {
    double first;
    double last;
    double value;
    int line;
  };

  [[nodiscard]] std::vector<Entry> entries_of(Sheet& sheet) const;
  void fill_grid(const Sheet& sheet, const std::vector<Entry>& entries);
  void fill_holes(const Sheet& sheet);
  void close_period(const Sheet& sheet);
  void warn_of_overshoot(const Sheet& sheet);
  void require_within(const std::vector<double>& knots, double argument, const char* which) const;

  TableSettings settings_;
  std::vector<double> across_;  ///< the knots of the first of two arguments
  std::vector<double> down_;    ///< those of the last
  std::vector<int> lines_;      ///< of the latter
  Eigen::MatrixXd values_;      ///< with a column for each of the former
  Eigen::MatrixXd slopes_down_;
  Eigen::MatrixXd slopes_across_;
  Eigen::MatrixXd twists_;
  std::vector<std::string> warnings_;
};

}  // namespace rodfsi
