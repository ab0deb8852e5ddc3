#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/types.h"

namespace rodfsi {

/// A value that does not exist is empty.
using HistoryRow = std::vector<std::optional<double>>;

/// The columns of the history. One call gives a column its place in the file, the API, the report and the manual.
class Columns {
 public:
  /// Whose a column is. Both are empty for the whole case.
  struct Owner {
    std::string kind;  ///< as the manual writes it: ROD
    std::string name;
  };

  struct Column {
    Owner owner;
    std::string name;
    const char* meaning;
    std::function<std::optional<double>()> value;  ///< after the latest step
  };

  void add(const Owner& owner, std::string name, const char* meaning, std::function<std::optional<double>()> value);

  /// Adds NAME_x and NAME_y.
  void add_pair(const Owner& owner, const std::string& name, const char* meaning,
                const std::function<std::optional<Vec2>()>& value);

  [[nodiscard]] const std::vector<Column>& all() const { return columns_; }

  /// With their owners': swimmer.end_x.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] HistoryRow values() const;

 private:
  std::vector<Column> columns_;
};

}  // namespace rodfsi
