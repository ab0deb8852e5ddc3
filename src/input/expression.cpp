#include "input/expression.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/wording.h"
#include "input/text.h"

namespace rodfsi {
namespace {

using Kind = SyntaxNode::Kind;

/// Small, so that only what a zero multiplies shows, and yet far above rounding.
constexpr double nudge = 1e-3;

bool is_ascii_word(std::string_view name) {
  const auto continues = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
  };
  return !name.empty() && !is_digit(name[0]) && std::ranges::all_of(name, continues);
}

/// Tells what the names in one key's formula mean, and notes those that it uses.
struct Binder {
  std::string_view arguments;
  const Constants& constants;
  const std::vector<std::string>& more;
  const Definitions& defined;
  Expression& result;

  [[nodiscard]] bool has_time() const { return arguments.find('t') != std::string_view::npos; }

  /// With one parameter or variable raised a little, if it is named.
  SyntaxNode bind(const SyntaxNode& tree, const std::string& nudged = "") {
    return resolved(tree, defined.tables, [&](const SyntaxNode& leaf) {
      SyntaxNode meaning = meaning_of(leaf);
      return leaf.name == nudged ? SyntaxNode{.kind = Kind::add, .operands = {meaning, {.number = nudge}}} : meaning;
    });
  }

  SyntaxNode meaning_of(const SyntaxNode& leaf) {
    const std::string& name = leaf.name;
    if (leaf.kind != Kind::name) refuse(leaf);
    const auto variable = std::ranges::find(defined.variables, name);
    const bool is_of_case =
        constants.contains(name) || defined.tables.contains(name) || variable != defined.variables.end();
    if (const auto letter = std::ranges::find(arguments, name, argument_name); letter != arguments.end()) {
      if (is_of_case)
        throw BadValue(fmt::format(
            "'{}' is this key's own argument, and the case defines it too; rename the parameter, table or variable",
            name));
      result.variables_used.insert(name);
      const std::size_t own = std::string_view("txyz").find(*letter);
      return {own == std::string_view::npos ? Kind::s : std::array{Kind::t, Kind::x, Kind::y, Kind::z}.at(own)};
    }
    if (const auto constant = constants.find(name); constant != constants.end()) {
      result.constants_used.insert(*constant);
      return has_time() ? parameter_node(name, constant->second, defined) : SyntaxNode{.number = constant->second};
    }
    // The user's own come last among `more`.
    const auto term = std::find(more.rbegin(), more.rend(), name);
    if (is_of_case ? variable == defined.variables.end() || !has_time() : term == more.rend()) refuse(leaf);
    result.variables_used.insert(name);
    if (!is_of_case) return {.kind = Kind::term, .index = static_cast<int>(more.rend() - term) - 1};
    result.definitions_used.insert(name);
    return {.kind = Kind::variable, .index = static_cast<int>(variable - defined.variables.begin())};
  }

  [[noreturn]] void refuse(const SyntaxNode& leaf) const {
    const std::string& name = leaf.name;
    std::vector<std::string> all = function_names();
    if (leaf.kind == Kind::column || name.find('.') != std::string::npos)
      throw BadValue(quote(name) +
                     " looks like a column, but this key cannot read columns; pass it through 'variables', which any "
                     "function of t can read");
    if (!is_ascii_word(name))
      throw BadValue(quote(name) + " has a character that no expression uses; write it with + - * / ^ and parentheses");
    if (defined.tables.contains(name) || std::ranges::count(all, name) > 0)
      throw BadValue(fmt::format("'{0}' is a function; give it its arguments, as in {0}(0.5)", name));
    if (leaf.kind == Kind::name && std::ranges::count(defined.variables, name) > 0)
      throw BadValue(
          fmt::format("this key cannot depend on time, and so not on the variable '{}'; use a parameter", name));
    if (name == "i") throw BadValue("unknown name 'i'; the index exists only in an entry with 'repeat'");
    if (name == "z" && arguments.find('y') != std::string_view::npos)
      throw BadValue("unknown name 'z'; it needs 'dimensions: 3'");
    std::vector<std::string> known = more;
    std::erase(known, "");
    for (const char letter : arguments) known.push_back(argument_name(letter));
    for (const auto& [constant, value] : constants) known.push_back(constant);
    known.insert(known.end(), defined.variables.begin(), defined.variables.end());
    known.emplace_back("pi");
    if (std::ranges::count(known, name) > 0)
      throw BadValue(fmt::format("'{0}' is no function; write a product as {0}*(...)", name));
    for (const auto& [table, value] : defined.tables) known.push_back(table);
    if (name.size() == 1 && !is_free_name(name))
      throw BadValue(fmt::format("this key cannot depend on '{}'; {}", name, suggestion("", known)));
    all.insert(all.begin(), known.begin(), known.end());
    const std::string close = suggestion(name, all);
    throw BadValue(fmt::format(
        "unknown name {}; {}", quote(name),
        close.starts_with("did") ? close : "define it earlier under 'parameters', or " + suggestion("", known)));
  }
};

bool reads_only_time(const SyntaxNode& node) {
  return std::ranges::none_of(std::array{Kind::s, Kind::x, Kind::y, Kind::z, Kind::term, Kind::variable},
                              [&](Kind kind) { return node.has(kind); });
}

/// A mere multiple of t has no moment of its own.
bool is_multiple_of_time(const SyntaxNode& node) {
  const bool scales = node.kind == Kind::multiply || node.kind == Kind::divide || node.kind == Kind::negate;
  return node.operands.empty() || (scales && std::ranges::all_of(node.operands, is_multiple_of_time));
}

void add_timings(const SyntaxNode& node, const Definitions& defined, std::vector<Function>& timings) {
  constexpr std::size_t most_timings = 32;
  if (timings.size() == most_timings || !node.has(Kind::t) || is_multiple_of_time(node)) return;
  if (reads_only_time(node)) {
    const auto finite = [timing = Function(formula_of(node, defined), true)](const Arguments& at) {
      const double value = timing.peek(at);
      return std::isfinite(value) ? value : 0;
    };
    timings.emplace_back(finite, true, formula_bounds_of(node, defined));
    return;
  }
  for (const SyntaxNode& operand : node.operands) add_timings(operand, defined, timings);
}

/// What the formula would gain if this name, which is zero as far as is known, were not.
Function::Formula shape_behind(const std::string& name, const SyntaxNode& tree, Binder& binder) {
  const std::vector<std::string>& variables = binder.defined.variables;
  const int variable = static_cast<int>(std::ranges::find(variables, name) - variables.begin());
  return [nudged = formula_of(binder.bind(tree, name), binder.defined), plain = binder.result.formula, variable,
          estimate = variable < length_of(variables) ? binder.defined.estimate : nullptr](const Arguments& at) {
    const double gain = !estimate || estimate->stays_zero(variable) ? nudged(at) - plain(at) : 0;
    return std::isfinite(gain) ? gain : 0;
  };
}

}  // namespace

SyntaxNode parse_expression(const std::string& text) {
  const std::string word = folded(text.substr(0, text.find_last_not_of(" \t\n") + 1));
  if (word.empty()) throw BadValue("the value is empty; give a number");
  if (std::ranges::any_of(std::array{".csv", ".tsv", ".txt", ".dat", ".xls", ".xlsx", ".mat", ".npy", ".json", ".wcon"},
                          [&](const char* suffix) { return word.ends_with(suffix); })) {
    throw BadValue(quote(text) +
                   " looks like the name of a file, but this key reads no file; name it under 'tables' and call that "
                   "here, or for traced centrelines use a rod's 'waveform'");
  }
  return parse_formula(text);
}

Expression compile_expression(const SyntaxNode& tree, std::string_view arguments, const Constants& constants,
                              const std::vector<std::string>& more, const Definitions& defined) {
  Expression result;
  Binder binder{arguments, constants, more, defined, result};
  const SyntaxNode bound = binder.bind(tree);
  note_tables(bound, result.definitions_used);
  result.uses_time = bound.has(Kind::t) || bound.has(Kind::variable) || bound.has(Kind::parameter);
  if (result.variables_used.empty() && !result.uses_time) try {
      result.constant = evaluate(bound, {}, {});
      return result;
    } catch (const Failure& failure) {
      throw BadValue(failure.with_remedy());
    }
  result.formula = formula_of(bound, defined);
  result.bounds = formula_bounds_of(bound, defined);
  if (!reads_only_time(bound)) result.timings = timings_of(bound, defined);
  if (!result.variables_used.contains("s")) return result;
  for (const auto& [name, value] : result.constants_used) {
    if (value == 0 && defined.steering.is_allowed && binder.has_time() && is_free_name(name))
      result.dormant.push_back(shape_behind(name, tree, binder));
  }
  for (const std::string& name : defined.variables) {
    if (result.definitions_used.contains(name)) result.dormant.push_back(shape_behind(name, tree, binder));
  }
  return result;
}

SyntaxNode parameter_node(const std::string& name, double value, const Definitions& defined) {
  const Constants& live = defined.steering.live;
  if (!live.contains(name)) return {.number = value};
  return {.kind = Kind::parameter, .index = static_cast<int>(std::distance(live.begin(), live.find(name)))};
}

Function::Formula formula_of(SyntaxNode tree, const Definitions& defined) {
  return
      [root = std::make_shared<const SyntaxNode>(std::move(tree)), estimate = defined.estimate](const Arguments& at) {
        return evaluate(*root, at, at.t.variables != nullptr ? *at.t.variables : *estimate);
      };
}

Function::FormulaBounds formula_bounds_of(SyntaxNode tree, const Definitions& defined) {
  return [root = std::make_shared<const SyntaxNode>(std::move(tree)),
          estimate = defined.estimate](const ArgumentBounds& at) {
    return bounds_of(*root, at, at.variables != nullptr ? *at.variables : *estimate);
  };
}

std::vector<Function> timings_of(const SyntaxNode& tree, const Definitions& defined) {
  std::vector<Function> timings;
  add_timings(tree, defined, timings);
  return timings;
}

void note_tables(const SyntaxNode& node, std::set<std::string>& used) {
  if (node.kind == Kind::table) used.insert(node.name);
  for (const SyntaxNode& operand : node.operands) note_tables(operand, used);
}

std::string argument_name(char letter) {
  return letter == 'a' ? "theta" : std::string(1, letter);
}

bool is_free_name(std::string_view name) {
  const bool is_reserved = name == "pi" || std::ranges::count(function_names(), name) > 0 ||
                           (name.size() == 1 && std::string_view("stxyi").find(name) != std::string_view::npos);
  return is_ascii_word(name) && name.size() < 64 && !is_reserved;
}

}  // namespace rodfsi
