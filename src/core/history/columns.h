#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/archive.h"
#include "core/function.h"

namespace rodfsi {

/// A user's formula of columns, or of reductions of those.
struct Quantity {
  struct Term {
    std::string name;
    std::vector<Quantity> arguments;  ///< none for a column or a result
  };

  std::vector<Term> terms;
  Function::Formula formula;  ///< of the terms' values, as Arguments::more; it may return NaN
  bool is_one_term = false;   ///< and nothing else
  Function::FormulaBounds bounds;
  std::vector<Function> timings;  ///< see Function

  [[nodiscard]] double operator()(std::span<const double> values, Instant t = {}) const {
    return formula({.t = t, .more = values});
  }

  /// While the terms follow parabolas through these values. Nothing is known of it if one of them is missing.
  [[nodiscard]] Bounds along(const std::array<std::vector<double>, 3>& values, const VariableHistory* variables) const;
};

struct NamedQuantity {
  std::string name;
  Quantity quantity;
};

[[nodiscard]] inline const char* axis_suffix(int axis) {
  return std::array{"_x", "_y", "_z"}.at(axis);
}

/// A value that does not exist is empty.
using HistoryRow = std::vector<std::optional<double>>;

/// What a column is between two rows.
enum class Timing {
  point,      ///< a smooth curve through its values
  rate,       ///< likewise for bdf and bdf2; for the other schemes as the next
  step_mean,  ///< each value is a mean over the step before it
  held        ///< each value holds for that step
};

/// A column without its values.
struct ColumnInfo {
  struct Part {
    std::string column;
    bool is_slope = false;
  };

  std::string name;  ///< with its owner's: swimmer.end_x
  Timing timing = Timing::point;
  std::vector<Part> sum;  ///< if given, this tells its values between the rows better than its own do
};

/// The columns of the history. One call gives a column its place in the file, the results, the API, the report and
/// the manual.
class Columns {
 public:
  /// Whose a column is. The names are empty for the whole case.
  struct Owner {
    std::string kind;  ///< as the manual writes it: ROD
    std::string name;
  };

  struct Column : ColumnInfo {
    Owner owner;
    std::string own_name;
    const char* meaning;
    std::function<std::optional<double>()> value;  ///< after the latest step
    bool is_store = false;                         ///< of energy, besides the column `energy`
    bool is_late = false;                          ///< it is known only once the step has been accepted
  };

  /// The result is valid until the next column is added.
  Column& add(const Owner& owner, const std::string& name, const char* meaning,
              std::function<std::optional<double>()> value, Timing timing = Timing::point);

  /// Adds NAME_x and NAME_y, which may be the slopes of another pair of the owner's.
  void add_pair(const Owner& owner, const std::string& name, const char* meaning,
                const std::function<std::optional<Vec2>()>& value, Timing timing = Timing::point,
                const std::string& slope_of = "");

  /// Likewise with NAME_z.
  void add_triple(const Owner& owner, const std::string& name, const char* meaning,
                  const std::function<std::optional<Vec3>()>& value, Timing timing = Timing::point,
                  const std::string& slope_of = "");

  /// The angle of a direction in degrees. It starts within half a period of `first`, and never jumps by one.
  void add_angle(const Owner& owner, const std::string& name, const char* meaning, std::function<Vec2()> direction,
                 double first, double period = 360);

  /// Their slopes become parts of that column's sum, if it has one.
  void add_stores_to(const std::string& power);
  void mark_late_from(int first);

  /// From now on each angle goes on from where it is.
  void follow_angles();
  void serialize(Archive& archive);

  [[nodiscard]] const std::vector<Column>& all() const { return columns_; }
  [[nodiscard]] std::vector<ColumnInfo> infos() const { return {columns_.begin(), columns_.end()}; }
  [[nodiscard]] HistoryRow values() const;

 private:
  struct Angle {
    std::function<Vec2()> direction;
    double degrees;
    double period;

    [[nodiscard]] double value() const;
  };

  template <class Whole>
  void add_parts(const Owner& owner, const std::string& name, const char* meaning,
                 const std::function<std::optional<Whole>()>& value, Timing timing, const std::string& slope_of);

  std::vector<Column> columns_;
  std::vector<std::shared_ptr<Angle>> angles_;
};

[[nodiscard]] std::vector<std::string> names_of(const std::vector<ColumnInfo>& columns);

}  // namespace rodfsi
