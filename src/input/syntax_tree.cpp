#include "input/syntax_tree.h"

#include <fmt/format.h>

#include <algorithm>

#include "input/built_ins.h"

namespace rodfsi {
namespace {

using Kind = SyntaxNode::Kind;

/// Returns false if there is none of its name.
bool find_function(SyntaxNode& call, const Tables& tables) {
  const auto built_in = std::ranges::find(built_ins(), call.name, &BuiltIn::name);
  int arguments = length_of(call.operands);
  if (const auto table = tables.find(call.name); table != tables.end()) {
    call.kind = Kind::table;
    call.table = table->second;
    arguments = call.table->arguments;
  } else if (call.name == "if") {
    call.kind = Kind::choose;
    arguments = 3;
  } else if (built_in != built_ins().end()) {
    call.kind = Kind::function;
    call.index = static_cast<int>(built_in - built_ins().begin());
    if (!built_in->takes_any_number) arguments = built_in->of_one != nullptr ? 1 : 2;
  }
  if (arguments == length_of(call.operands)) return call.kind != Kind::call;
  throw BadValue(fmt::format("{} takes {} argument{}, and has {}; {}", call.name, arguments, arguments > 1 ? "s" : "",
                             call.operands.size(),
                             call.table ? "a table of two columns takes one, and one of three or a matrix takes two"
                                        : "write a decimal comma as a point"));
}

}  // namespace

bool SyntaxNode::has(Kind wanted) const {
  return kind == wanted ||
         std::ranges::any_of(operands, [&](const SyntaxNode& operand) { return operand.has(wanted); });
}

SyntaxNode resolved(const SyntaxNode& node, const Tables& tables,
                    const std::function<SyntaxNode(const SyntaxNode&)>& meaning_of) {
  if (node.kind == Kind::name && node.name == "pi") return {.number = pi};
  if (node.kind == Kind::name || node.kind == Kind::column) return meaning_of(node);
  SyntaxNode result{node.kind, node.number, 0, node.name, std::vector<SyntaxNode>(node.operands.size())};
  if (node.kind == Kind::call && !find_function(result, tables)) return meaning_of(node);
  for (std::size_t k = 0; k < node.operands.size(); ++k)
    result.operands[k] = resolved(node.operands[k], tables, meaning_of);
  // A table may be asked beyond its range in a branch that is never taken.
  const auto is_number = [](const SyntaxNode& operand) { return operand.kind == Kind::number; };
  if (result.table || !std::ranges::all_of(result.operands, is_number)) return result;
  return {.number = evaluate(result, {}, {})};
}

double evaluate(const SyntaxNode& node, const Arguments& at, const VariableHistory& history) {
  const auto operand = [&](std::size_t k) {
    const SyntaxNode& part = node.operands[k];
    return part.kind == Kind::number ? part.number : evaluate(part, at, history);
  };
  const double a = node.operands.empty() ? node.number : operand(0);
  switch (node.kind) {
    case Kind::s:
      return at.s;
    case Kind::t:
      return at.t;
    case Kind::x:
      return at.x;
    case Kind::y:
      return at.y;
    case Kind::z:
      return at.z;
    case Kind::term:
      return node.index < length_of(at.more) ? at.more[node.index] : Arguments::some_value;
    case Kind::variable:
      return history(node.index, at.t);
    case Kind::parameter:
      return history.parameters[node.index];
    case Kind::negate:
      return -a;
    case Kind::add:
      return a + operand(1);
    case Kind::subtract:
      return a - operand(1);
    case Kind::multiply:
      return a * operand(1);
    case Kind::divide:
      return a / operand(1);
    case Kind::power:
      return node.operands[1].number == 2 ? a * a : std::pow(a, operand(1));
    case Kind::less:
      return a < operand(1) ? 1 : 0;
    case Kind::at_most:
      return a <= operand(1) ? 1 : 0;
    case Kind::greater:
      return a > operand(1) ? 1 : 0;
    case Kind::at_least:
      return a >= operand(1) ? 1 : 0;
    case Kind::equal:
      return a == operand(1) ? 1 : 0;
    case Kind::unequal:
      return a != operand(1) ? 1 : 0;
    case Kind::both:
      return a != 0 && operand(1) != 0 ? 1 : 0;
    case Kind::either:
      return a != 0 || operand(1) != 0 ? 1 : 0;
    case Kind::choose:
      return std::isnan(a) ? a : operand(a != 0 ? 1 : 2);
    case Kind::table:
      return node.operands.size() == 1 ? node.table->value(0, a) : node.table->value(a, operand(1));
    case Kind::function: {
      const BuiltIn& function = built_ins()[node.index];
      double value = function.of_one != nullptr ? function.of_one(a) : a;
      for (std::size_t k = 1; k < node.operands.size(); ++k) value = function.of_two(value, operand(k));
      return value;
    }
    default:
      return a;
  }
}

std::vector<std::string> function_names() {
  std::vector<std::string> names{"if"};
  for (const BuiltIn& function : built_ins()) names.emplace_back(function.name);
  return names;
}

}  // namespace rodfsi
