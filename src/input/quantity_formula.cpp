#include "input/quantity_formula.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/wording.h"
#include "input/text.h"

namespace rodfsi {
namespace {

using Kind = SyntaxNode::Kind;

constexpr int deepest_reduction = 4;

[[noreturn]] void refuse_function(const std::string& name, const Reductions& reductions, const Tables& tables) {
  if (name == "column") throw BadValue(R"(column takes a name in quotes, as in column("my rod.end_x"))");
  std::vector<std::string> known = function_names();
  for (const auto& [table, value] : tables) known.push_back(table);
  for (const auto& [reduction, count] : reductions) known.push_back(reduction);
  known.emplace_back("column");
  throw BadValue(
      fmt::format("unknown function {}; {}{}", quote(name), suggestion(name, known),
                  reductions.empty() ? "; or make it one of the case's 'output.results', and name that here" : ""));
}

/// With t in the place of each term that is the time.
SyntaxNode with_time(SyntaxNode node, const std::vector<Quantity::Term>& terms) {
  if (node.kind == Kind::term && terms[node.index].name == "t") return {Kind::t};
  for (SyntaxNode& operand : node.operands) operand = with_time(std::move(operand), terms);
  return node;
}

Quantity::Term reduction_of(const SyntaxNode& call, const Reductions& reductions, Scope& scope, int depth) {
  if (!reductions.contains(call.name)) refuse_function(call.name, reductions, scope.defined.tables);
  if (depth == deepest_reduction)
    throw BadValue(fmt::format("reductions are nested deeper than the limit of {}; use fewer", deepest_reduction));
  if (const int count = reductions.at(call.name); length_of(call.operands) != count)
    throw BadValue(call.name + (count == 1 ? " takes one formula; give just one"
                                           : " takes two formulas; give both, with a comma between"));
  Quantity::Term term{call.name};
  for (const SyntaxNode& operand : call.operands)
    term.arguments.push_back(quantity_of(operand, reductions, scope, depth + 1));
  return term;
}

}  // namespace

Quantity quantity_of(const SyntaxNode& tree, const Reductions& reductions, Scope& scope, int depth) {
  Quantity quantity;
  const SyntaxNode bound = resolved(tree, scope.defined.tables, [&](const SyntaxNode& leaf) -> SyntaxNode {
    if (const auto constant = scope.constants.find(leaf.name);
        leaf.kind == Kind::name && constant != scope.constants.end()) {
      scope.note_parameter(leaf.name, true);
      scope.meaning += fmt::format("{}={} ", leaf.name, constant->second);
      return parameter_node(leaf.name, constant->second, scope.defined);
    }
    quantity.terms.push_back(leaf.kind == Kind::call ? reduction_of(leaf, reductions, scope, depth)
                                                     : Quantity::Term{leaf.name});
    return {.kind = Kind::term, .index = length_of(quantity.terms) - 1};
  });
  note_tables(bound, scope.used);
  quantity.is_one_term = bound.kind == Kind::term;
  quantity.timings = timings_of(with_time(bound, quantity.terms), scope.defined);
  quantity.formula = formula_of(bound, scope.defined);
  quantity.bounds = formula_bounds_of(bound, scope.defined);
  return quantity;
}

Quantity QuantityFormula::parse(const Node& node, Scope& scope) const {
  if (!node.is_scalar() || node.text.find_first_not_of(' ') == std::string::npos)
    throw BadValue("this is no formula; give one, such as mean(dissipation)");
  Quantity quantity = quantity_of(parse_formula(node.text), *reductions, scope);
  std::ranges::copy_if(with_plain_symbols(node.text), std::back_inserter(scope.meaning),
                       [](char c) { return c != ' '; });
  scope.meaning += ' ';
  return quantity;
}

}  // namespace rodfsi
