#include "core/columns.h"

#include <utility>

namespace rodfsi {

void Columns::add(const Owner& owner, std::string name, const char* meaning,
                  std::function<std::optional<double>()> value) {
  columns_.push_back({owner, std::move(name), meaning, std::move(value)});
}

void Columns::add_pair(const Owner& owner, const std::string& name, const char* meaning,
                       const std::function<std::optional<Vec2>()>& value) {
  for (const int axis : {0, 1}) {
    add(owner, name + (axis == 0 ? "_x" : "_y"), meaning, [value, axis] {
      const std::optional<Vec2> pair = value();
      return pair ? std::optional((*pair)[axis]) : std::nullopt;
    });
  }
}

std::vector<std::string> Columns::names() const {
  std::vector<std::string> names;
  names.reserve(columns_.size());
  for (const Column& column : columns_)
    names.push_back(column.owner.name.empty() ? column.name : column.owner.name + "." + column.name);
  return names;
}

HistoryRow Columns::values() const {
  HistoryRow row;
  row.reserve(columns_.size());
  for (const Column& column : columns_) row.push_back(column.value());
  return row;
}

}  // namespace rodfsi
