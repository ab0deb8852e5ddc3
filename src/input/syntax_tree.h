#pragma once

#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/function.h"

namespace rodfsi {

/// A value that is wrong. The message says how and gives the remedy; the reader adds where.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A function that a case defines by its data.
struct TableFunction {
  int arguments;
  std::function<double(double first, double last)> value;  ///< it throws a Failure outside its range
  /// Its values, and its derivatives by each argument.
  std::function<std::array<Range, 3>(Range first, Range last)> bounds;
};
using Tables = std::map<std::string, std::shared_ptr<const TableFunction>, std::less<>>;

/// A formula, or a part of one.
struct SyntaxNode {
  enum class Kind {
    number,
    // As they are parsed. resolved() replaces them.
    name,
    column,
    call,
    // What is read: Arguments' own, then with an index Arguments::more and the VariableHistory.
    s,
    t,
    x,
    y,
    z,
    term,
    variable,
    parameter,
    // What is done with the operands.
    negate,
    add,
    subtract,
    multiply,
    divide,
    power,
    less,
    at_most,
    greater,
    at_least,
    equal,
    unequal,
    both,
    either,
    choose,
    function,  ///< with an index among the built-in ones
    table
  };

  Kind kind = Kind::number;
  double number = 0;
  int index = 0;
  std::string name;
  std::vector<SyntaxNode> operands;
  std::shared_ptr<const TableFunction> table;

  /// Whether this or any part of it is of that kind.
  [[nodiscard]] bool has(Kind wanted) const;
};

/// In syntax_parser.cpp. Throws a BadValue.
[[nodiscard]] SyntaxNode parse_formula(std::string text);

/// Gives calls their tables and built-in functions, and works out what is constant. `meaning_of` gets each name, column
/// and other call. Throws a BadValue.
[[nodiscard]] SyntaxNode resolved(const SyntaxNode& node, const Tables& tables,
                                  const std::function<SyntaxNode(const SyntaxNode&)>& meaning_of);

/// Of a resolved tree; it may be NaN. It works out only the branch that a choice takes. Any number of threads may call
/// it.
[[nodiscard]] double evaluate(const SyntaxNode& node, const Arguments& at, const VariableHistory& history);

/// In formula_bounds.cpp. They hold up to rounding, and leave out where it has no value.
[[nodiscard]] Bounds bounds_of(const SyntaxNode& node, const ArgumentBounds& at, const VariableHistory& history);

/// Of those that every formula has.
[[nodiscard]] std::vector<std::string> function_names();

}  // namespace rodfsi
