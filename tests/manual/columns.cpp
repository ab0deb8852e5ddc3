// Prints the manual's page on the columns that some cases have: column_manual CASE...
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "case/case.h"
#include "model/planar/planar_run.h"

namespace {

/// Columns in a row that share a meaning.
struct Row {
  std::string names;
  std::string meaning;
};

void add_rows(const rodfsi::Model& model, std::set<std::string>& seen,
              std::map<std::string, std::vector<Row>>& rows_of) {
  const rodfsi::Columns columns = rodfsi::declared_columns(model);
  for (const rodfsi::Columns::Column& column : columns.all()) {
    const std::string& kind = column.owner.kind;
    if (kind == "OWN" || !seen.insert(kind + "." + column.own_name).second) continue;
    const std::string name = fmt::format("`{}{}`", kind.empty() ? "" : ".", column.own_name);
    std::vector<Row>& rows = rows_of[kind];
    if (!rows.empty() && rows.back().meaning == column.meaning) {
      rows.back().names += ", " + name;
    } else {
      rows.push_back({kind + name, column.meaning});
    }
  }
}

}  // namespace

int main(int argc, char** argv) try {
  rodfsi::Jobs jobs;
  rodfsi::add_geometry_job(jobs);
  if (rodfsi::is_worker(argc, argv)) rodfsi::serve(jobs);
  std::set<std::string> seen;
  std::map<std::string, std::vector<Row>> rows_of;
  for (int k = 1; k < argc; ++k) add_rows(rodfsi::load_case(argv[k]).model, seen, rows_of);
  fmt::print(
      "# Columns\n\n<!-- Made from the declarations in the source by: ./dev docs -->\n\n"
      "These are the columns of [`history.csv`](results.md#historycsv). A word in capitals stands for a name in the "
      "case.\n\n"
      "| column | meaning |\n|---|---|\n");
  for (const auto& [kind, rows] : rows_of) {
    for (const Row& row : rows) fmt::print("| {} | {} |\n", row.names, row.meaning);
  }
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
