#include <fmt/core.h>

#include "case/keys/sections.h"
#include "core/limits.h"

namespace rodfsi {

void declare_parameters(Keys& keys) {
  std::vector<std::string> names;
  if (keys.describing()) names.emplace_back("NAME");
  for (const Node& entry : keys.node().items) names.push_back(entry.key);
  if (names.size() > limits::parameters)
    keys.problem("", fmt::format("there are more than the limit of {}; use fewer", limits::parameters));
  for (const std::string& name : names) {
    double value = 1;  // after a mistake, so that its uses cause no further message
    keys.optional(name, value, any_number, "", "A number that later expressions may use.");
    if (is_free_name(name)) {
      keys.scope().constants[name] = value;
    } else {
      keys.problem(
          name, "this name is taken or is no word; use letters, digits and _, but not s, t, x, y, i, pi or a function");
    }
  }
}

void check_parameters_are_used(const Node& root, const Scope& scope, Problems& problems,
                               std::vector<std::string>& warnings) {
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
