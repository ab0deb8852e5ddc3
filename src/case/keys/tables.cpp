#include <fmt/format.h>

#include "case/keys/sections.h"
#include "core/limits.h"
#include "data/table.h"

namespace rodfsi {
namespace {

/// Nothing after a mistake.
std::shared_ptr<const Table> declare_table(Keys& keys, ParsedCase& parsed, const std::string& name) {
  const int before = keys.problems();
  TableSettings settings{name};
  std::string file;
  keys.required("file", file, Text(), "The [data file](beats.md#data-files), relative to the case file.");
  std::string block;
  keys.optional("block", block, Text(), "its only one",
                "Which [block of numbers](beats.md#data-files) of the file: its number from 1, or its title.");
  if (keys.optional("columns", settings.columns, ListOf<Text>{{}, 3}, "all",
                    "The headers or numbers, from 1, of the arguments and then of the value.") &&
      settings.columns.size() < 2)
    keys.problem("columns", "give one or two arguments and then the value, as in [time, field]");
  keys.optional("periodic", settings.is_periodic, Flag(), "`false`, unless it has a `period`",
                "It repeats in its last argument, and its last row is its first again.");
  if (keys.optional("period", settings.period, positive, "the span of its last argument",
                    "For a periodic one whose rows stop short of a whole period.")) {
    if (keys.has("periodic") && !settings.is_periodic)
      keys.problem("period", "it makes the table periodic; remove it, or 'periodic: false'");
    settings.is_periodic = true;
  }
  keys.optional("branch", settings.branch, Text(), "they must agree",
                "If the argument is swept more than once, as down and up again: the number of one sweep, or `mean`.");
  keys.defaulted("interpolation", settings.interpolation,
                 Choice<Interpolation>{{"cubic", Interpolation::cubic}, {"linear", Interpolation::linear}},
                 "A smooth curve that stays between neighbouring values, or straight lines.");
  if (keys.describing() || keys.problems() > before || file.empty()) return nullptr;
  try {
    const std::string path = (parsed.data.folder / file).string();
    const std::size_t copy = parsed.data.take(keys, "file", file);
    return std::make_shared<const Table>(read_sheet(data_text(parsed.data.copies[copy].bytes, path), path, block),
                                         settings);
  } catch (const InputError& error) {
    keys.problem("file", error.what());
    return nullptr;
  }
}

}  // namespace

void declare_tables(Keys& keys, ParsedCase& parsed) {
  const int before = keys.problems();
  keys.section(
      "tables", Presence::optional, "[Functions from files](beats.md#tables), for any expression.", [&](Keys& tables) {
        for (const std::string& name : tables.own_names(limits::tables)) {
          std::shared_ptr<const Table> table;
          tables.section(name, Presence::optional, "One of them.",
                         [&](Keys& entry) { table = declare_table(entry, parsed, name); });
          if (!require_free_name(tables, name) || !table) continue;
          keys.scope().defined.tables[name] = std::make_shared<const TableFunction>(
              TableFunction{table->arguments(), [table](double first, double last) { return (*table)(first, last); },
                            [table](Range first, Range last) { return table->bounds(first, last); }});
        }
      });
  // Nothing tells how many arguments it would have had, so each use would only add a message.
  if (keys.problems() > before) keys.give_up();
}

}  // namespace rodfsi
