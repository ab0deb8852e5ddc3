#include "case/case.h"

#include <algorithm>

#include <fmt/format.h>
#include "case/checks/checks.h"
#include "case/keys/sections.h"
#include "case/passes.h"
#include "input/manual.h"
#include "input/overrides.h"
#include "input/text.h"
#include "input/yaml.h"

namespace rodfsi {
namespace {

ParsedCase read_keys(const Node& root, const Path& file, const KeptChoices& kept, Reading& reading,
                     Resolved& resolved) {
  const Path stem = file.stem();
  ParsedCase parsed{.folder = file.parent_path(),
                    .directory = "results" / (stem.empty() || stem == "." || stem == ".." ? Path("case") : stem)};
  parsed.data = {parsed.folder, kept.folder};
  parsed.readings = kept.readings;
  parsed.model.is_steered = !kept.steering.live.empty();
  for (const auto& [name, value] : kept.steering.live) parsed.estimate->parameters.push_back(value);
  parsed.model.variables.estimate = reading.scope.defined.estimate = parsed.estimate;
  if (kept.folder && kept.folder->empty()) {
    const Node* output = root.find("output");
    const Node* directory = output != nullptr ? output->find("directory") : nullptr;
    parsed.data.spares = directory != nullptr ? parsed.folder / directory->text : parsed.directory;
  }
  KeyInfo info;
  Keys::read(reading, root, resolved, info, [&](Keys& keys) { declare_case(keys, parsed); });
  if (reading.problems.count() == 0) prepare_variables(parsed, reading.scope);
  if (reading.problems.count() == 0) check_parameters_are_used(root, reading.scope, reading.problems, parsed.warnings);
  lay_out(parsed, reading.problems);
  choose_medium(parsed, reading.problems);
  return parsed;
}

/// In the order of the file, which is that of the copies.
void name_data_copies(Node& node, const std::vector<DataCopy>& copies, std::size_t& next) {
  if (next < copies.size() && node.key.ends_with("file") && node.text == copies[next].path)
    node.text = name_of_data_copy(next++);
  for (Node& item : node.items) name_data_copies(item, copies, next);
}

void set_text(Node& root, const char* section, const char* key, const std::string& text) {
  Node* map = root.find(section);
  if (map == nullptr) map = &root.add(section, Node::map());
  Node* entry = map->find(key);
  if (entry == nullptr) entry = &*map->items.insert(map->items.begin(), {.kind = Node::Kind::scalar, .key = key});
  entry->text = text;
}

}  // namespace

Node parse_with_overrides(const std::string& text, const std::vector<std::string>& overrides, Problems& problems) {
  Node root = parse_yaml(text, problems);
  if (!root.is_map())
    problems.fail(
        root.place,
        "this is no case: a case has keys such as 'domain' and 'fluid'; start from 'rodfsi new microswimmer'");
  for (const std::string& assignment : overrides) apply_override(root, assignment, describe_case, problems);
  return root;
}

Case parse_case(const std::string& text, const Path& file, const std::vector<std::string>& overrides,
                const KeptChoices& kept) {
  Problems problems(file.string());
  if (const std::string suffix = folded(file.extension().string()); suffix == ".geo" || suffix == ".msh")
    problems.fail({},
                  "this is a geometry, not a case; name it in the 'domain.file' of one, as 'rodfsi new chip' shows");
  const Node root = parse_with_overrides(text, overrides, problems);
  Reading reading{.problems = problems};
  reading.scope.defined.steering = kept.steering;
  Resolved resolved;
  const ParsedCase parsed = read_keys(root, file, kept, reading, resolved);

  check_parsed(parsed, problems);

  Choices choices;
  Case result = complete(parsed, kept.nodes, choices);
  check_rods(parsed, result.rods, problems);
  if (Model& model = result.model; model.is_spatial()) {
    model.space = parsed.make_spatial_bodies(result.rods);
    model.bodies.assign(model.space.bodies.begin(), model.space.bodies.end());
  } else {
    model.set_bodies(parsed.make_bodies(result.rods));
  }
  check_model(parsed, result, problems);
  add_what_is_carried(parsed, result, problems);
  bind_quantities(parsed, result, problems);

  result.name = file.stem().string();
  result.readings = kept.readings;
  result.resolved = resolved.to_node(choices, reading.settings);
  result.settings = std::move(reading.settings);
  result.parameters = Parameters(root, reading.scope);
  return result;
}

Case load_case(const Path& file, const std::vector<std::string>& overrides, const KeptChoices& kept) {
  return parse_case(read_text(file), file, overrides, kept);
}

Vec2 default_window(double end, double period) {
  if (period == 0 || period > end * (1 + 1e-9)) return {end / 2, end};
  const double from = end - std::max(std::floor(end / 2 / period + 1e-6), 1.0) * period;
  return {from > 1e-9 * end ? rounded(from, 12) : 0, end};
}

std::string TracedBeat::describe() const {
  std::string frames = fmt::format("{} frames", fit->frames);
  if (fit->reversed > 0) frames += fmt::format(", {} of them reversed", fit->reversed);
  if (fit->left_out > 0) frames += fmt::format(", and {} more left out", fit->left_out);
  return fmt::format(
      "the waveform of {} has the period {:.6g}, and misses the points by {:.2g}% of their length of {:.4g} ({}{})",
      quote(rod), period, 100 * fit->misfit, fit->length, frames,
      fit->lacks_tips ? "; the shorter ones lack their tips" : "");
}

std::vector<std::string> RefinedSettings::overrides() const {
  std::vector<std::string> all;
  all.reserve(keys.size());
  for (const auto& [name, key] : keys) all.push_back(name + "=" + key.value);
  return all;
}

std::vector<std::string> Case::rod_names() const {
  std::vector<std::string> names;
  names.reserve(rods.size());
  for (const RodSettings& rod : rods) names.push_back(rod.name);
  return names;
}

std::vector<std::string> Case::body_names() const {
  std::vector<std::string> names;
  names.reserve(model.bodies.size());
  for (const auto& body : model.bodies) names.push_back(body->name());
  return names;
}

Vec2 Case::window_after(const Stop& stop) const {
  if (!output.average_is_open || stop.reason == Until::end) return output.average;
  return stop.reason == Until::condition ? default_window(stop.time, model.time.period) : stop.window;
}

std::string Case::measure_of_forces() const {
  if (model.medium.is_round || model.is_spatial())
    return "The bodies are round, so forces, stiffnesses and powers are whole, not per unit depth.";
  if (model.medium.is_meshed) return "The flow is planar, so forces, stiffnesses and powers are per unit depth.";
  return "Forces, stiffnesses and powers are whole or per unit depth, as the coefficients of friction or drag are.";
}

std::string Case::text_for_folder() const {
  Node copy = resolved;
  set_text(copy, "output", "directory", ".");
  if (!geometry.text.empty()) set_text(copy, "domain", "file", geometry.name());
  std::size_t next = 0;
  name_data_copies(copy, data, next);
  return to_yaml(copy);
}

KeyInfo describe_case() {
  Problems problems("");
  ParsedCase unused;
  Reading reading{.problems = problems, .describing = true};
  Resolved resolved;
  KeyInfo info{.help = "A rodfsi case.", .holds = KeyInfo::Holds::section};
  Keys::read(reading, Node(), resolved, info, [&](Keys& keys) { declare_case(keys, unused); });
  return info;
}

std::string case_manual() {
  return "# Case keys\n\n"
         "<!-- Made from the declarations in src/case/keys by: ./dev docs -->\n\n"
         "Keys are shown as `--set` takes them; an INDEX counts from 0. [Writing a case](cases.md) covers expressions "
         "and "
         "conventions.\n" +
         key_tables(describe_case());
}

}  // namespace rodfsi
