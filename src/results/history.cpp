#include "results/history.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <charconv>
#include <fstream>
#include <map>

#include "results/csv.h"
#include "rodfsi/errors.h"

namespace rodfsi {

std::string history_header(std::vector<std::string> names) {
  for (std::string& name : names) name = csv_field(name);
  return fmt::format("{}\n", fmt::join(names, ","));
}

std::string history_line(const std::vector<std::string>& names, const HistoryRow& row) {
  std::string line;
  for (std::size_t k = 0; k < row.size(); ++k) {
    if (!std::isfinite(row[k].value_or(0))) {
      throw SimulationError(
          fmt::format("'{}' is not finite at t = {:.6g}; look for a huge value in the case, or lower 'time.step'",
                      names[k], row[HistoryLayout::t].value_or(0)));
    }
    if (const std::optional<double>& value = row[k])
      fmt::format_to(std::back_inserter(line), "{}", *value + 0.0);  // + 0 turns -0 into 0
    line += k + 1 < row.size() ? ',' : '\n';
  }
  return line;
}

std::vector<std::string> read_history_names(const Path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  return std::getline(file, line) ? csv_texts(line) : std::vector<std::string>();
}

void read_history(const Path& path, const std::function<void(const HistoryRow&)>& visit) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line)) return;
  const std::size_t columns = csv_texts(line).size();
  HistoryRow row;
  while (std::getline(file, line) && !file.eof()) {
    row.clear();
    for (std::size_t start = 0; start <= line.size();) {
      const std::size_t end = std::min(line.find(',', start), line.size());
      double value = 0;
      const bool is_number = std::from_chars(line.data() + start, line.data() + end, value).ec == std::errc();
      row.push_back(is_number ? std::optional(value) : std::nullopt);
      start = end + 1;
    }
    if (row.size() == columns) visit(row);
  }
}

HistoryLayout::HistoryLayout(const std::vector<std::string>& names, const std::vector<std::string>& body_names) {
  std::map<std::string, int> places;
  for (int k = 0; k < length_of(names); ++k) places.emplace(names[k], k);
  const auto place = [&](const std::string& name) {
    return places.contains(name) ? places.at(name) : length_of(names);
  };
  dissipation = place("dissipation");
  step_dissipation = place("step_dissipation");
  triangles = place("triangles");
  for (const std::string& body : body_names) {
    const bool is_rigid = !places.contains(body + ".center_x") && places.contains(body + ".x");
    const auto point = [&](const char* of_rod) { return place(body + (is_rigid ? ".x" : of_rod)); };
    rods.push_back({point(".start_x"), point(".end_x"), point(".center_x"), place(body + ".velocity_x")});
  }
}

void walk_history(const Path& history, Curves& curves, const std::function<void(int row)>& visit) {
  int next = 0;
  const auto take_step = [&] {
    curves.choose_step(next);
    if (curves.time(next + 1) > curves.time(next)) visit(next);
    if (next < Curves::reach) {
      ++next;
    } else {
      curves.drop_row(0);
    }
  };
  read_history(history, [&](const HistoryRow& row) {
    curves.add_row(row);
    if (curves.rows() > next + 1 + Curves::reach) take_step();
  });
  while (next + 1 < curves.rows()) take_step();
}

}  // namespace rodfsi
