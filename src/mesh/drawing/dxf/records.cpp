#include "mesh/drawing/dxf/records.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "core/types.h"
#include "core/wording.h"
#include "rodfsi/errors.h"

namespace rodfsi {
namespace {

constexpr std::size_t longest_value = 1000;
constexpr int last_code = 1071;

[[noreturn]] void refuse_damage(int line, const std::string& what) {
  throw InputError(fmt::format("line {}: {}; export the drawing again, as DXF in text form", line, what));
}

std::string_view take_line(std::string_view& text) {
  std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
  return line.substr(0, line.find_last_not_of(" \t") + 1);
}

std::optional<double> number_in(std::string_view value) {
  std::string plain(value.substr(value.starts_with('+') ? 1 : 0));
  std::ranges::replace(plain, ',', '.');
  double number = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), number);
  if (error != std::errc() || end != plain.data() + plain.size() || !(std::abs(number) < 1e100)) return std::nullopt;
  return number;
}

bool is_numeric(int code) {
  return (code >= 10 && code <= 99) || (code >= 210 && code <= 239);
}

/// The count comes once, and before the groups that it counts.
void require_count(const DxfRecord& record, int count_code, int item_code) {
  double left = 0;
  int counts = 0;
  for (const auto& [code, value] : record.groups) {
    if (code == count_code) left += number_in(value).value_or(0);
    if (code == count_code) counts += value.find_first_not_of("0123456789") == std::string_view::npos ? 1 : 2;
    if (code == item_code && --left < 0) break;
  }
  if (left != 0 || counts > 1)
    refuse_damage(record.line, fmt::format("this {} does not have as many points as it says", record.kind));
}

}  // namespace

std::string_view DxfRecord::text(int code, std::string_view otherwise) const {
  const auto found = std::ranges::find(groups, code, &Group::code);
  return found == groups.end() ? otherwise : found->value;
}

double DxfRecord::Group::number() const {
  return number_in(value).value_or(0);
}

double DxfRecord::number(int code) const {
  return Group{code, text(code)}.number();
}

std::vector<DxfRecord> dxf_records(std::string_view text) {
  std::vector<DxfRecord> records;
  for (int line = 1; !text.empty(); line += 2) {
    std::string_view word = take_line(text);
    for (; word.empty() && !text.empty(); ++line) word = take_line(text);
    const double code = number_in(word).value_or(-1);
    if (code < 0 || code > last_code || code != std::floor(code))
      refuse_damage(line, quote(word) + " is no group code of a DXF file");
    const std::string_view value = take_line(text);
    if (code == 0 && value == "EOF") return records;
    if (code == 0) records.push_back({value, line + 1, {}});
    if (code != 0 && !records.empty()) records.back().groups.push_back({static_cast<int>(code), value});
  }
  if (!records.empty() && records.back().kind == "ENDSEC") return records;
  refuse_damage(records.empty() ? 1 : records.back().line, "the file ends before the drawing does");
}

std::string checked_text(const DxfRecord& record) {
  std::string text = fmt::format("0\n{}\n", record.kind);
  for (const auto& [code, value] : record.groups) {
    if (!is_numeric(code) && code != 2) continue;
    if (value.size() > longest_value || (code != 2 && !number_in(value)))
      refuse_damage(record.line,
                    fmt::format("this {} has the value {} in its group {}", record.kind, quote(value), code));
    text += fmt::format("{}\n{}\n", code, value);
  }
  if (record.kind == "LWPOLYLINE") require_count(record, 90, 10);
  if (record.kind == "SPLINE") {
    require_count(record, 72, 40);
    require_count(record, 73, 10);
    require_count(record, 74, 11);
  }
  return text + "0\nEOF\n";
}

}  // namespace rodfsi
