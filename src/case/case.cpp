#include "case/case.h"

#include <fmt/format.h>

#include <algorithm>

#include "case/defaults.h"
#include "case/elements.h"
#include "case/overrides.h"
#include "case/text.h"
#include "case/validation.h"
#include "case/yaml.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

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

void declare_case(Keys& keys, Draft& draft) {
  keys.section("parameters", Keys::Presence::optional, "Named numbers.", declare_parameters);
  declare_domain(keys, draft);
  declare_fluid(keys, draft);
  declare_rods(keys, draft);
  declare_numerics(keys, draft);
  declare_output(keys, draft);
}

/// A parameter that nothing uses has no effect. If an option added it, its name is probably misspelt.
void check_parameters_are_used(const Node& root, const Scope& scope, Problems& problems, Case& result) {
  const Node* parameters = root.find("parameters");
  if (parameters == nullptr) return;
  for (const Node& entry : parameters->items) {
    if (scope.used.contains(entry.key)) continue;
    if (entry.key_place.option.empty()) {
      result.warnings.push_back(
          fmt::format("{}: nothing uses the parameter {}", problems.where(entry.key_place), quote(entry.key)));
    } else {
      problems.add(entry.key_place, "the case has no parameter " + quote(entry.key) + "; " +
                                        suggestion(entry.key, {scope.used.begin(), scope.used.end()}));
    }
  }
}

void warn_of_idle_keys(Draft& draft) {
  const Model& model = draft.model;
  const auto drives_flow = [](const Boundary& boundary) {
    return !boundary.velocity.is_zero() || !boundary.pressure.is_zero();
  };
  if (!model.has_flow() && std::any_of(model.domain.boundaries.begin(), model.domain.boundaries.end(), drives_flow)) {
    draft.keys_without_effect.emplace_back("velocity' and 'pressure");
  }
  std::vector<std::string>& warnings = draft.result.warnings;
  if (!draft.keys_without_effect.empty()) {
    warnings.push_back(fmt::format("friction and drag solve no flow, so these have no effect: '{}'",
                                   fmt::join(draft.keys_without_effect, "', '")));
  }
  const bool magnetized = std::any_of(model.rods.begin(), model.rods.end(), [](const RodSettings& rod) {
    return !rod.tangential_magnetization.is_zero() || !rod.normal_magnetization.is_zero();
  });
  if (magnetized == model.magnetic_field.is_zero()) {
    warnings.emplace_back("'magnetic_field' and a rod's 'magnetization' act only together, and one of them is zero");
  }
}

void set_text(Node& root, const char* section, const char* key, const std::string& text) {
  Node* map = root.find(section);
  if (map == nullptr) map = &root.add(section, Node::map());
  Node* entry = map->find(key);
  if (entry == nullptr) entry = &*map->items.insert(map->items.begin(), {.kind = Node::Kind::scalar, .key = key});
  entry->text = text;
}

}  // namespace

Case parse_case(const std::string& text, const Path& file, const std::vector<std::string>& overrides) {
  Problems problems(file.string());
  if (const std::string suffix = folded(file.extension().string()); suffix == ".geo" || suffix == ".msh")
    problems.fail({},
                  "this is a geometry, not a case; name it in the 'domain.file' of one, as 'rodfsi new chip' shows");
  Node root = parse_yaml(text, problems);
  if (!root.is_map())
    problems.fail(root.place,
                  "this is no case: a case has keys such as 'domain' and 'fluid'; start from 'rodfsi new swimmer'");
  for (const std::string& assignment : overrides) apply_override(root, assignment, describe_case, problems);

  Case result{.name = file.stem().string()};
  result.output.directory =
      Path("results") / (file.stem().empty() || result.name == "." || result.name == ".." ? Path("case") : file.stem());
  Draft draft{.result = result, .model = result.model, .folder = file.parent_path()};
  Reading reading{.problems = problems};
  Resolved resolved;
  KeyInfo info;
  Keys::read(reading, root, resolved, info, [&](Keys& keys) { declare_case(keys, draft); });
  if (problems.count() == 0) check_parameters_are_used(root, reading.scope, problems, result);
  check_consistency(draft, problems);
  if (problems.count() == 0) {
    draft.scales = measure_scales(draft.model);
    choose_elements(draft);
  }
  check_scene(draft, problems);
  problems.throw_if_any();

  choose_defaults(draft);
  check_size(draft, problems);
  warn_of_idle_keys(draft);
  result.resolved = resolved.to_node(reading.settings);
  result.settings = std::move(reading.settings);
  return result;
}

Case load_case(const Path& file, const std::vector<std::string>& overrides) {
  bool guessed = false;
  Case result = parse_case(read_text(file, &guessed), file, overrides);
  // Comments and spaces may be in any code page, but a name could come out wrong.
  const std::string kept = guessed ? to_yaml(result.resolved) : "";
  if (std::any_of(kept.begin(), kept.end(), [](unsigned char c) { return c > 127; })) {
    result.warnings.push_back(file.string() +
                              " is not UTF-8 and was read as Windows-1252; if a name looks wrong, save it as UTF-8");
  }
  return result;
}

std::string Case::text_for_folder() const {
  Node copy = resolved;
  set_text(copy, "output", "directory", ".");
  if (!geometry.text.empty()) set_text(copy, "domain", "file", geometry.name());
  return to_yaml(copy);
}

KeyInfo describe_case() {
  Problems problems("");
  Case unused;
  Draft draft{.result = unused, .model = unused.model};
  Reading reading{.problems = problems, .describing = true};
  Resolved resolved;
  KeyInfo info{.help = "A rodfsi case.", .holds = KeyInfo::Holds::section};
  Keys::read(reading, Node(), resolved, info, [&](Keys& keys) { declare_case(keys, draft); });
  return info;
}

}  // namespace rodfsi
