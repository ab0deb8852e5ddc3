#include "study/optimize/problem.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/limits.h"
#include "input/keys.h"
#include "input/quantity_formula.h"
#include "input/text.h"
#include "input/yaml.h"

namespace rodfsi {
namespace {

constexpr int least_default_runs = 100;
constexpr int default_runs_per_key = 50;

/// Two formulas of results, with < or > between them.
struct Comparison {
  using Value = Constraint;
  const Problems* problems;

  [[nodiscard]] Constraint parse(const Node& node, Scope& scope) const {
    const std::string& text = node.text;
    using Kind = SyntaxNode::Kind;
    const auto compares = [](const SyntaxNode& part) { return part.kind >= Kind::less && part.kind <= Kind::either; };
    SyntaxNode tree = node.is_scalar() && !text.empty() ? parse_formula(text) : SyntaxNode();
    if (!compares(tree) || tree.kind > Kind::at_least || std::ranges::any_of(tree.operands, compares)) {
      throw BadValue((node.is_scalar() ? quote(text) : "this") +
                     " is no constraint; compare two formulas of results with one < or >, as in power < 10, and list "
                     "each bound by itself");
    }
    if (std::exchange(tree.kind, Kind::subtract) >= Kind::greater) std::swap(tree.operands[0], tree.operands[1]);
    Quantity excess = quantity_of(tree, {}, scope);
    if (excess.terms.empty()) throw BadValue(quote(text) + " reads no result; name one, as in power < 10");
    return {text, problems->where(node.place), std::move(excess)};
  }
  [[nodiscard]] static TypeInfo info() { return {TypeInfo::Kind::text, "comparison of results"}; }
};

/// One needs no brackets.
struct Comparisons {
  using Value = std::vector<Constraint>;
  ListOf<Comparison> list;

  [[nodiscard]] Value parse(const Node& node, Scope& scope) const {
    return list.parse(node.is_scalar() ? Node::list({node}) : node, scope);
  }
  [[nodiscard]] TypeInfo info() const { return list.info(); }
};

void declare_bounds(Keys& keys, VariedKey& varied) {
  const bool has_from = keys.required("from", varied.from, any_number, "The least value.");
  const bool has_to = keys.required("to", varied.to, any_number, "The greatest value.");
  keys.defaulted("spacing", varied.is_logarithmic, Choice<bool>{{"linear", false}, {"log", true}},
                 "Whether differences count, or ratios.");
  keys.optional("start", varied.start, any_number, "the case's own value, or else the middle", "A first guess.");
  if (!has_from || !has_to) return;
  if (varied.to - varied.from <= 1e-9 * std::max(std::abs(varied.from), std::abs(varied.to)) + 1e-60)
    return keys.problem("to", "the range is empty; give a number above 'from', or fix the key with --set");
  if (varied.is_logarithmic && !(varied.from * varied.to > 1e-120))
    keys.problem("spacing", "log spacing cannot reach or cross 0; change the ends");
  if (varied.start && (*varied.start < varied.from || *varied.start > varied.to))
    keys.problem("start", "it lies outside the range; give a number between 'from' and 'to'");
}

void declare_varied_keys(Keys& keys, Problem& problem, Problems& problems) {
  if (keys.node().items.empty()) keys.problem("", "nothing is varied; list keys, each with {from: A, to: B}");
  for (const std::string& key : keys.own_names(limits::optimized_keys)) {
    VariedKey& varied = problem.keys.emplace_back(VariedKey{key, problems.where(keys.place(key))});
    if (!keys.node().find(key)->is_map())
      problems.fail(keys.place(key),
                    quote(key) + ": an optimization takes a range, not values; write {from: A, to: B}");
    keys.section(key, Keys::Presence::optional, "A number of the case.",
                 [&](Keys& bounds) { declare_bounds(bounds, varied); });
    require_variable_key(keys, key, problem.sweep);
  }
}

void declare_problem(Keys& keys, const Path& file, Problem& problem, Problems& problems) {
  declare_swept_case(keys, file, problem.sweep);
  keys.optional("maximize", problem.objective, Text(), "", "A name in the case's 'output.results'.");
  keys.optional("minimize", problem.objective, Text(), "", "Likewise.");
  keys.section("vary", Keys::Presence::required, "Dotted keys of the case, each with its bounds.",
               [&](Keys& varied) { declare_varied_keys(varied, problem, problems); });
  keys.optional("subject_to", problem.constraints, Comparisons{{{&problems}, limits::constraints}}, "none",
                "Constraints on other results.");
  problem.max_runs = std::max(least_default_runs, default_runs_per_key * length_of(problem.keys));
  keys.defaulted("max_runs", problem.max_runs, Count{limits::optimization_runs}, "It stops after so many.");
  keys.optional("max_steps", problem.max_steps, Count{limits::steps}, "from the other runs",
                "A longer run is cut off.");
  keys.one_of({"maximize", "minimize"});
  problem.maximizes = keys.has("maximize");
  problem.objective_where = problems.where(keys.place(problem.maximizes ? "maximize" : "minimize"));
}

}  // namespace

double VariedKey::value_at(double share) const {
  if (share <= 0 || share >= 1) return share <= 0 ? from : to;
  const double value = is_logarithmic ? from * std::pow(to / from, share) : std::lerp(from, to, share);
  const double range = is_logarithmic ? std::abs(value * std::log(to / from)) : to - from;
  const double unit = std::pow(10, std::floor(std::log10(std::clamp(std::abs(value), 1e-3 * range, range))) - 6);
  return std::clamp(rounded(unit * std::round(value / unit), 15), from, to) + 0.0;
}

double VariedKey::share_of(double value) const {
  return is_logarithmic ? std::log(value / from) / std::log(to / from) : (value - from) / (to - from);
}

SearchPoint Problem::snapped(SearchPoint point) const {
  for (std::size_t k = 0; k < keys.size(); ++k) point[k] = keys[k].share_of(keys[k].value_at(point[k]));
  return point;
}

Sweep Problem::sweep_at(const SearchPoint& point) const {
  Sweep one = sweep;
  one.runs = 1;
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const std::string text = Number::write(keys[k].value_at(point[k])).text;
    one.axes.push_back({keys[k].key, {{text, text, keys[k].where}}});
  }
  return one;
}

Problem parse_problem(const std::string& text, const SweepRequest& request) {
  Problem problem{.sweep = sweep_of_options(request)};
  if (problem.sweep.folder.empty()) problem.sweep.folder = default_sweep_folder(request.file, "");
  Problems problems(request.file.string());
  const Node root = parse_yaml(text, problems);
  if (root.find("case") == nullptr && root.find("vary") == nullptr) {
    problems.fail(root.place,
                  "this is no optimization, which has the keys 'case', 'maximize' and 'vary'; start from 'rodfsi new "
                  "best-stroke'");
  }
  Reading reading{.problems = problems};
  Resolved resolved;
  KeyInfo info;
  Keys::read(reading, root, resolved, info,
             [&](Keys& keys) { declare_problem(keys, request.file, problem, problems); });
  problems.throw_if_any();
  return problem;
}

Problem read_problem(const SweepRequest& request) {
  std::error_code ignored;
  if (std::filesystem::is_directory(request.file, ignored)) {
    throw InputError(fmt::format("rodfsi: '{0}' is a folder; to go on, name the optimization's file and add -o {0}",
                                 request.file.string()));
  }
  return parse_problem(read_text(request.file), request);
}

}  // namespace rodfsi
