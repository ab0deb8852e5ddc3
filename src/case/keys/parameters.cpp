#include <fmt/format.h>

#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {

void declare_parameters(Keys& keys) {
  for (const std::string& name : keys.own_names(limits::parameters)) {
    double value = 1;  // after a mistake, so that its uses cause no further message
    keys.optional(name, value, any_number, "", "A number that later expressions may use.");
    if (require_free_name(keys, name)) keys.scope().constants[name] = value;
  }
}

bool require_free_name(Keys& keys, const std::string& name) {
  if (!is_free_name(name)) {
    keys.problem(
        name, "this name is taken or is no word; use letters, digits and _, but not s, t, x, y, i, pi or a function");
    return false;
  }
  const bool is_taken = keys.scope().defines(name);
  if (is_taken)
    keys.problem(name, "a parameter, a table or a variable of the case has this name already; choose another");
  return !is_taken;
}

void check_parameters_are_used(const Node& root, const Scope& scope, Problems& problems,
                               std::vector<std::string>& warnings) {
  if (const Node* tables = root.find("tables")) {
    for (const Node& entry : tables->items) {
      if (!scope.used.contains(entry.key))
        warnings.push_back(
            fmt::format("{}: nothing uses the table {}", problems.where(entry.key_place), quote(entry.key)));
    }
  }
  const Node* parameters = root.find("parameters");
  if (parameters == nullptr) return;
  for (const Node& entry : parameters->items) {
    if (scope.used.contains(entry.key)) continue;
    if (entry.key_place.option.empty()) {
      warnings.push_back(
          fmt::format("{}: nothing uses the parameter {}", problems.where(entry.key_place), quote(entry.key)));
    } else {
      problems.add(entry.key_place, "the case has no parameter " + quote(entry.key) + "; " +
                                        suggestion(entry.key, {scope.used.begin(), scope.used.end()}));
    }
  }
}

}  // namespace rodfsi
