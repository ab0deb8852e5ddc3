#include "core/history/columns.h"

#include <algorithm>
#include <utility>

namespace rodfsi {
namespace {

std::string full_name(const Columns::Owner& owner, const std::string& name) {
  return owner.name.empty() ? name : owner.name + "." + name;
}

}  // namespace

Columns::Column& Columns::add(const Owner& owner, const std::string& name, const char* meaning,
                              std::function<std::optional<double>()> value, Timing timing) {
  return columns_.emplace_back(Column{{full_name(owner, name), timing}, owner, name, meaning, std::move(value)});
}

void Columns::add_stores_to(const std::string& power) {
  for (Column& total : columns_) {
    if (total.name != power || total.sum.empty()) continue;
    for (const Column& column : columns_) {
      if (column.is_store) total.sum.push_back({column.name, true});
    }
  }
}

void Columns::mark_late_from(int first) {
  for (Column& column : std::span(columns_).subspan(first)) column.is_late = true;
}

template <class Whole>
void Columns::add_parts(const Owner& owner, const std::string& name, const char* meaning,
                        const std::function<std::optional<Whole>()>& value, Timing timing,
                        const std::string& slope_of) {
  for (int axis = 0; axis < Whole::RowsAtCompileTime; ++axis) {
    const auto part = [value, axis] {
      const std::optional<Whole> whole = value();
      return whole ? std::optional((*whole)[axis]) : std::nullopt;
    };
    Column& column = add(owner, name + axis_suffix(axis), meaning, part, timing);
    if (!slope_of.empty()) column.sum = {{full_name(owner, slope_of + axis_suffix(axis)), true}};
  }
}

void Columns::add_pair(const Owner& owner, const std::string& name, const char* meaning,
                       const std::function<std::optional<Vec2>()>& value, Timing timing, const std::string& slope_of) {
  add_parts(owner, name, meaning, value, timing, slope_of);
}

void Columns::add_triple(const Owner& owner, const std::string& name, const char* meaning,
                         const std::function<std::optional<Vec3>()>& value, Timing timing,
                         const std::string& slope_of) {
  add_parts(owner, name, meaning, value, timing, slope_of);
}

void Columns::add_angle(const Owner& owner, const std::string& name, const char* meaning,
                        std::function<Vec2()> direction, double first, double period) {
  const auto angle = angles_.emplace_back(std::make_shared<Angle>(Angle{std::move(direction), first, period}));
  add(owner, name, meaning, [angle] { return angle->value(); });
}

double Columns::Angle::value() const {
  const double principal = angle_between({1, 0}, direction()) / degree;
  return principal + period * std::round((degrees - principal) / period);
}

void Columns::follow_angles() {
  for (const auto& angle : angles_) angle->degrees = angle->value();
}

void Columns::serialize(Archive& archive) {
  if (archive.lacks("angles")) return;
  std::vector<double> degrees;
  degrees.reserve(angles_.size());
  for (const auto& angle : angles_) degrees.push_back(angle->degrees);
  archive.section("angles", degrees);
  require_sound(degrees.size() == angles_.size());
  for (std::size_t k = 0; k < degrees.size(); ++k) angles_[k]->degrees = degrees[k];
}

HistoryRow Columns::values() const {
  HistoryRow row;
  row.reserve(columns_.size());
  for (const Column& column : columns_) row.push_back(column.value());
  return row;
}

std::vector<std::string> names_of(const std::vector<ColumnInfo>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const ColumnInfo& column : columns) names.push_back(column.name);
  return names;
}

Bounds Quantity::along(const std::array<std::vector<double>, 3>& values, const VariableHistory* variables) const {
  std::vector<Bounds> of_terms;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (std::isnan(values[0][k] + values[1][k] + values[2][k])) return {};
    of_terms.push_back(Bounds::parabola(values[0][k], values[1][k], values[2][k]));
  }
  return bounds({.variables = variables, .more = of_terms});
}

}  // namespace rodfsi
