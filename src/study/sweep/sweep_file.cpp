#include "study/sweep/sweep_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "core/limits.h"
#include "input/text.h"
#include "input/yaml.h"

namespace rodfsi {
namespace {

/// A list of values of any kind. The case judges them.
struct AnyValues {
  [[nodiscard]] static std::vector<Node> parse(const Node& node, Scope& /*scope*/) {
    require_list(node, limits::sweep_runs);
    if (node.items.empty()) throw BadValue("the list is empty; give at least one value");
    return node.items;
  }
  [[nodiscard]] static Node write(const std::vector<Node>& values) { return Node::list(values); }
  [[nodiscard]] static TypeInfo info() { return {TypeInfo::Kind::text, "list of values", {}, {0}}; }
};

bool has_sweep_keys(const Node& root) {
  return root.find("case") != nullptr || root.find("vary") != nullptr;
}

bool has_objective(const Node& root) {
  return root.find("maximize") != nullptr || root.find("minimize") != nullptr;
}

std::vector<Node> declare_range(Keys& keys) {
  double from = 0;
  double to = 0;
  int count = 0;
  bool logarithmic = false;
  const int before = keys.problems();
  keys.required("from", from, any_number, "The first value.");
  keys.required("to", to, any_number, "The last value.");
  keys.required("count", count, Count{limits::sweep_runs}, "The number of values, both ends included.");
  keys.defaulted("spacing", logarithmic, Choice<bool>{{"linear", false}, {"log", true}},
                 "Equal steps or equal ratios.");
  if (keys.problems() > before || !keys.has("from") || !keys.has("to")) return {};
  if (logarithmic && !(from * to > 0)) keys.problem("spacing", "log spacing cannot reach or cross 0; change the ends");
  if (count == 1 && from != to) keys.problem("count", "one value cannot be both ends; give 2 or more");
  if (keys.problems() > before) return {};

  std::vector<Node> values;
  for (int k = 0; k < count; ++k) {
    const double share = k / std::max(count - 1.0, 1.0);
    double value = logarithmic ? from * std::pow(to / from, share) : from * (1 - share) + to * share;
    // Without its rounding errors, a value is the same in every range that holds it.
    if (!logarithmic && k > 0 && k < count - 1 && std::abs(value) < 1e-14 * std::abs(to - from)) value = 0;
    values.push_back({.kind = Node::Kind::scalar, .text = fmt::format("{:.13g}", value), .place = keys.place()});
  }
  return values;
}

SweepValue to_sweep_value(Node node, const Problems& problems) {
  double number = 0;
  const char* end = node.text.data() + node.text.size();
  const auto [stop, error] = std::from_chars(node.text.data(), end, number);
  if (error == std::errc() && stop == end) node.text = Number::write(number + 0.0).text;
  const std::string yaml = node.kind == Node::Kind::null ? "null" : to_flow_yaml(node);
  const bool is_plain = node.is_scalar() && node.text.find('\n') == std::string::npos;
  return {yaml, is_plain ? node.text : yaml, problems.where(node.place)};
}

void declare_axis(Keys& keys, const std::string& key, Sweep& sweep, const Problems& problems) {
  std::vector<Node> nodes;
  keys.value_or_section(key, nodes, AnyValues(), "", "The values of a key of the case: a list, or a range.",
                        [&](Keys& range) { nodes = declare_range(range); });
  require_variable_key(keys, key, sweep);
  SweepAxis& axis = sweep.axes.emplace_back(SweepAxis{key});
  std::set<std::string> seen;
  for (const Node& node : nodes) {
    const SweepValue& value = axis.values.emplace_back(to_sweep_value(node, problems));
    if (!seen.insert(value.yaml).second)
      return keys.problem(key, "the value " + quote(value.label) + " comes twice; keep only one");
  }
}

void declare_axes(Keys& keys, Sweep& sweep, Problems& problems) {
  double runs = 1;
  for (const Node& entry : keys.node().items) {
    declare_axis(keys, entry.key, sweep, problems);
    runs *= std::max(length_of(sweep.axes.back().values), 1);
    if (runs <= limits::sweep_runs) continue;
    problems.fail(entry.key_place,
                  fmt::format("with {} there are {} combinations, more than the limit of {}; use fewer values",
                              quote(entry.key), runs, limits::sweep_runs));
  }
  sweep.runs = static_cast<int>(runs);
}

/// Puts KEY=A,B,C into the section `vary`, in place of the file's values for that key.
void add_option(Node& vary, const std::string& option, Problems& problems) {
  const Place place{.option = "--vary " + quote(option)};
  const std::string text = decode_text(option, place.option);
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos || text.find(",,") != std::string::npos)
    problems.fail(place, "write KEY=A,B,C, as in --vary parameters.amplitude=5,10,20");
  std::string key = text.substr(0, equals);
  key.erase(key.find_last_not_of(' ') + 1);
  Node values = parse_yaml("[" + text.substr(equals + 1) + "]", problems, place.option);
  if (values.items.size() == 1 && values.items[0].find("from") != nullptr) values = Node(values.items[0]);
  values.key = key;
  values.key_place = place;

  const auto same = std::find_if(vary.items.begin(), vary.items.end(), [&](const Node& old) { return old.key == key; });
  if (same == vary.items.end()) return vary.items.push_back(std::move(values));
  if (!same->key_place.option.empty())
    problems.add(place, "this key is varied twice; give all its values in one --vary");
  *same = std::move(values);
}

}  // namespace

Sweep sweep_of_options(const SweepRequest& request) {
  Sweep sweep{.folder = request.folder};
  for (const std::string& assignment : request.overrides)
    sweep.overrides.push_back(decode_text(assignment, "--set " + quote(assignment)));
  return sweep;
}

Path default_sweep_folder(const Path& file, const std::string& suffix) {
  const std::string stem = file.stem().string();
  return Path("results") / (stem.find_first_not_of('.') != std::string::npos ? stem + suffix : "sweep");
}

void declare_swept_case(Keys& keys, const Path& file, Sweep& sweep) {
  std::string name;
  if (!keys.required("case", name, Text(), "The case file, relative to this one.")) return;
  sweep.case_file = file.parent_path() / name;
  try {
    sweep.case_text = read_text(sweep.case_file);
  } catch (const InputError& error) {
    keys.problem("case", error.what());
  }
}

void require_variable_key(Keys& keys, const std::string& key, const Sweep& sweep) {
  if (folded(key) == "output.directory") keys.problem(key, "a sweep names its runs' folders itself; remove it");
  for (const std::string& assignment : sweep.overrides) {
    if (assignment.starts_with(key + "=")) keys.problem(key, "--set also gives this key; keep only one");
  }
}

Sweep read_sweep(const SweepRequest& request) {
  Sweep sweep = sweep_of_options(request);
  sweep.case_file = request.file;
  sweep.case_text = read_text(request.file);
  Problems problems(request.file.string());
  Node root = parse_yaml(sweep.case_text, problems);
  if (has_objective(root))
    problems.fail(root.place, fmt::format("this is an optimization; run 'rodfsi optimize {}'", request.file.string()));
  const bool is_case = !has_sweep_keys(root);
  if (is_case) root = Node::map();
  // A case's own result folder is results/ and its stem.
  if (sweep.folder.empty()) sweep.folder = default_sweep_folder(request.file, is_case ? "-sweep" : "");

  if (root.find("vary") == nullptr) root.add("vary", Node());
  Node& vary = *root.find("vary");
  if (vary.kind == Node::Kind::null) vary.kind = Node::Kind::map;
  for (const std::string& option : request.varied) {
    if (vary.is_map()) add_option(vary, option, problems);
  }

  Reading reading{.problems = problems};
  Resolved resolved;
  KeyInfo info;
  Keys::read(reading, root, resolved, info, [&](Keys& keys) {
    keys.section("vary", Keys::Presence::optional, "Dotted keys of the case, each with its values.",
                 [&](Keys& axes) { declare_axes(axes, sweep, problems); });
    if (!is_case) declare_swept_case(keys, request.file, sweep);
  });
  problems.throw_if_any();
  if (sweep.axes.empty())
    problems.fail(vary.place, "nothing is varied; add --vary KEY=A,B,C, or list keys under 'vary' in a sweep file");
  return sweep;
}

std::string command_for(const Path& file) try {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return "";
  Problems problems("");
  const Node root = parse_yaml(read_text(file), problems);
  if (root.find("vary") == nullptr) return "";
  return has_objective(root) ? "optimize" : "sweep";
} catch (const InputError&) {
  return "";
}

}  // namespace rodfsi
