#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/history/columns.h"
#include "core/history/interpolant.h"

namespace rodfsi {

/// Formulas of columns as functions of time, within one step of a few rows in a row.
class Curves {
 public:
  /// A polynomial needs no more rows than this on either side of its step.
  static constexpr int reach = Interpolant::most_samples - 2;

  /// `in_rows` names what the rows hold, which in an old folder is not every column.
  Curves(const std::vector<ColumnInfo>& columns, const std::vector<std::string>& in_rows, bool is_multistep,
         const VariableHistory* variables = nullptr);

  /// Returns the index of the curve. The quantity must outlive this, and all come before the first row.
  int add_curve(const Quantity& quantity);

  /// A column that the curve needs and the rows lack.
  [[nodiscard]] const std::optional<std::string>& lack_of(int curve) const { return curves_[curve].lack; }

  void add_row(const HistoryRow& row);
  void drop_row(int row);
  [[nodiscard]] int rows() const { return length_of(times_); }
  [[nodiscard]] double time(int row) const { return times_[row]; }

  /// From that row to the next.
  void choose_step(int row);

  /// These are NaN where a column has no value. Beyond the step, the columns go on in straight lines.
  [[nodiscard]] double at(int curve, double t);
  [[nodiscard]] double in_row(int curve, int row);

  /// Over a small part of the step.
  [[nodiscard]] Bounds bounds(int curve, double from, double to);

  /// Of the rows.
  void serialize(Archive& archive, const std::string& section);

 private:
  struct Series {
    int place;  ///< in a row
    Timing timing;
    std::vector<double> values;
    std::optional<Interpolant> polynomial;
  };

  struct Part {
    int series;
    bool is_slope;
  };

  struct Term {
    int own = -1;  ///< the series of its own column, if the rows have that
    std::vector<Part> sum;
  };

  struct Curve {
    const Quantity* quantity;
    std::vector<Term> terms;
    std::optional<std::string> lack;
  };

  [[nodiscard]] int series_of(const std::string& column);
  void add_parts(const ColumnInfo::Part& whole, std::vector<Part>& parts);
  [[nodiscard]] double within_step(const Term& term, double t);
  [[nodiscard]] double evaluate(const Curve& curve);

  std::map<std::string, ColumnInfo> columns_;
  std::map<std::string, int> places_;
  bool is_multistep_;
  const VariableHistory* variables_;  ///< for the parameters that a caller sets
  std::vector<Series> series_;
  std::vector<Curve> curves_;
  std::vector<double> times_;
  int step_ = 0;
  std::vector<double> terms_;
};

}  // namespace rodfsi
