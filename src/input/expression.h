#pragma once

#include <set>
#include <string_view>

#include "input/syntax_tree.h"

namespace rodfsi {

using Constants = std::map<std::string, double, std::less<>>;

/// How a caller may change the parameters during the run.
struct Steering {
  bool is_allowed = false;  ///< then any parameter that is zero may not stay so
  /// Those that do change. A function of t reads them from its VariableHistory, in this order.
  Constants live;
};

/// What a case defines for its expressions, besides numbers.
struct Definitions {
  Tables tables;
  std::vector<std::string> variables;  ///< any function of t may read them
  std::shared_ptr<const VariableHistory> estimate = std::make_shared<VariableHistory>();
  Steering steering;
};

struct Expression {
  Function::Formula formula;  ///< empty if it uses no variable; it may return NaN
  double constant = 0;
  bool uses_time = false;
  Constants constants_used;
  std::set<std::string> variables_used;
  std::set<std::string> definitions_used;
  Function::FormulaBounds bounds;  ///< see Function, like the next two
  std::vector<Function> timings;
  std::vector<Function::Formula> dormant;
};

/// `arguments` holds the letters that it may use, out of s, t, x, y and z, and u or a for the angle `theta`, which take
/// the place of s. `more` names those of Arguments::more. Throws a BadValue.
///
/// The rule of scope: a key's arguments keep their meaning, and any other name that the case defines hides a built-in
/// one.
[[nodiscard]] Expression compile_expression(const SyntaxNode& tree, std::string_view arguments,
                                            const Constants& constants, const std::vector<std::string>& more = {},
                                            const Definitions& defined = {});

/// As parse_formula(), with advice for what is no formula at all.
[[nodiscard]] SyntaxNode parse_expression(const std::string& text);

/// A parameter: its value, or where a function of t finds it if a caller sets it.
[[nodiscard]] SyntaxNode parameter_node(const std::string& name, double value, const Definitions& defined);

/// Of a resolved tree.
[[nodiscard]] Function::Formula formula_of(SyntaxNode tree, const Definitions& defined);
[[nodiscard]] Function::FormulaBounds formula_bounds_of(SyntaxNode tree, const Definitions& defined);

/// The largest parts of a resolved tree that read t and nothing else; see Function.
[[nodiscard]] std::vector<Function> timings_of(const SyntaxNode& tree, const Definitions& defined);

/// Adds the names of those that it calls.
void note_tables(const SyntaxNode& node, std::set<std::string>& used);

[[nodiscard]] std::string argument_name(char letter);

/// Whether a parameter may have this name.
[[nodiscard]] bool is_free_name(std::string_view name);

}  // namespace rodfsi
