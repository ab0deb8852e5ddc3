#include "input/value_types.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace rodfsi {
namespace {

/// Squares and cubes of anything in this range are still normal numbers.
constexpr double largest_magnitude = 1e60;

const std::string& scalar_text(const Node& node, std::string_view expected) {
  if (node.is_scalar()) return node.text;
  if (node.kind == Node::Kind::null) throw BadValue(fmt::format("the value is missing; give {}", expected));
  throw BadValue(fmt::format("found a {}; give {}", node.is_list() ? "list" : "map", expected));
}

Expression compile(const Node& node, std::string_view variables, Scope& scope,
                   const std::vector<std::string>& more = {}) {
  Expression expression = compile_expression(parse_expression(scalar_text(node, "a number or an expression")),
                                             variables, scope.constants, more, scope.defined);
  scope.used.insert(expression.definitions_used.begin(), expression.definitions_used.end());
  for (const auto& [name, value] : expression.constants_used) {
    scope.note_parameter(name, variables.find('t') != std::string_view::npos);
    if (expression.formula) scope.meaning += fmt::format("{}={} ", name, value);
  }
  return expression;
}

double checked(double value, const Number& range, const Node& node, Scope& scope) {
  if (!std::isfinite(value))
    throw BadValue(quote(node.text) + " is not finite; look for a division by zero or the root of a negative number");
  if (!range.allows(value)) throw BadValue(fmt::format("{} is out of range; give a number {}", value, range.demand()));
  scope.meaning += fmt::format("{} ", value);
  return value;
}

std::string where(const Arguments& at, std::string_view variables, const std::vector<std::string>& more) {
  std::vector<std::string> parts;
  for (const auto& [name, value] :
       {std::pair('s', at.s), {'a', at.s}, {'u', at.s}, {'x', at.x}, {'y', at.y}, {'z', at.z}, {'t', at.t.t}}) {
    if (variables.find(name) != std::string_view::npos)
      parts.push_back(fmt::format("{} = {:.6g}", argument_name(name), value));
  }
  for (std::size_t k = 0; k < std::min(more.size(), at.more.size()); ++k) {
    if (!more[k].empty()) parts.push_back(fmt::format("{} = {:.6g}", more[k], at.more[k]));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

bool Number::allows(double value) const {
  const bool too_small = above == 0 && !or_equal && value < 1 / largest_magnitude;
  return (value > above || (or_equal && value == above)) && value <= at_most && std::abs(value) <= largest_magnitude &&
         !too_small;
}

std::string Number::demand() const {
  if (above == -infinity) return fmt::format("between -{0} and {0}", largest_magnitude);
  const std::string lower = fmt::format("{} {}", or_equal ? ">=" : ">", above);
  return at_most == infinity ? lower : fmt::format("{} and <= {}", lower, at_most);
}

double Number::parse(const Node& node, Scope& scope) const {
  return checked(compile(node, "", scope).constant, *this, node, scope);
}

Node Number::write(double value) {
  return Node::scalar(fmt::format("{}", value));
}

TypeInfo Number::info() const {
  return {TypeInfo::Kind::number, above == -infinity ? "number" : "number " + demand()};
}

int Count::parse(const Node& node, Scope& scope) const {
  const double value = any_number.parse(node, scope);
  if (std::abs(value - std::round(value)) > 1e-9 || value < 0.5)
    throw BadValue(fmt::format("{} is out of range; give a {}", value, info().text));
  if (value > at_most + 0.5) throw BadValue(fmt::format("{} is above the limit; give a {}", value, info().text));
  return static_cast<int>(std::lround(value));
}

Function Formula::parse(const Node& node, Scope& scope) const {
  std::vector<std::string> own = more != nullptr ? *more : std::vector<std::string>();
  std::string letters(variables);
  if (scope.dimensions == 3 && letters.find('y') != std::string::npos) letters += 'z';
  Expression expression = compile(node, letters, scope, own);
  scope.variables_used = expression.variables_used;
  if (!expression.formula) return checked(expression.constant, range, node, scope);

  std::copy_if(node.text.begin(), node.text.end(), std::back_inserter(scope.meaning), [](char c) { return c != ' '; });
  scope.meaning += ' ';
  for (std::string& name : own) name = expression.variables_used.contains(name) ? name : "";
  const auto is_sampled = [&](const std::string& name) {
    return !has_own_samples || name == "s" || name == "t" || expression.definitions_used.contains(name);
  };
  const bool can_sample = std::all_of(expression.variables_used.begin(), expression.variables_used.end(), is_sampled);
  if (has_own_samples && can_sample) std::erase_if(letters, [](char letter) { return letter >= 'x'; });
  const auto complaint = [names = letters, own](double value, const Arguments& at) {
    return fmt::format("is {} for {}", std::isfinite(value) ? fmt::format("{:.6g}", value) : "not finite",
                       where(at, names, own));
  };
  const std::string remedy = range.above == -infinity ? "change the expression so that it stays finite"
                                                      : "change the expression so that it stays " + range.demand();
  for (const Arguments& at : std::span(scope.samples).first(can_sample ? scope.samples.size() : 0)) try {
      const double value = expression.formula(at);
      if (!range.allows(value))
        throw BadValue(fmt::format("{} {}; {}", quote(node.text), complaint(value, at), remedy));
    } catch (const Failure& failure) {
      throw BadValue(failure.with_remedy());
    }
  Function function{[formula = std::move(expression.formula), allowed = range, label = scope.label, complaint,
                     remedy](const Arguments& at) {
                      const double value = formula(at);
                      if (!allowed.allows(value)) throw FormulaFailure(label, complaint(value, at), remedy);
                      return value;
                    },
                    expression.uses_time, std::move(expression.bounds), std::move(expression.timings),
                    std::move(expression.dormant)};
  if (variables == "t") {
    for (const auto& [name, value] : expression.constants_used)
      scope.readers[name][scope.path].of_time_alone.push_back(function);
  }
  if (function.uses_time()) scope.functions_of_time.push_back({function, variables != "t"});
  return function;
}

TypeInfo Formula::info() const {
  std::vector<std::string> names;
  for (const char letter : variables) names.push_back(argument_name(letter));
  if (more != nullptr) names.insert(names.end(), more->begin(), more->end());
  return {TypeInfo::Kind::number, fmt::format("function of {}{}", fmt::join(names, ", "),
                                              range.above == -infinity ? "" : ", " + range.demand())};
}

std::string Text::parse(const Node& node, Scope& scope) {
  const std::string& text = scalar_text(node, "a name");
  if (text.empty() || text.size() > 4096 ||
      std::any_of(text.begin(), text.end(), [](unsigned char c) { return c < ' '; })) {
    throw BadValue(quote(text) + " is empty, very long or has a line break; give a name on one line");
  }
  scope.meaning += text + ' ';
  return text;
}

bool Flag::parse(const Node& node, Scope& scope) {
  const std::string word = folded(scalar_text(node, "true or false"));
  const bool yes = word == "true" || word == "yes" || word == "on";
  if (!yes && word != "false" && word != "no" && word != "off")
    throw BadValue(quote(node.text) + " is not a flag; give true or false");
  scope.meaning += yes ? "true " : "false ";
  return yes;
}

double Interval::parse(const Node& node, Scope& scope) {
  return folded(node.text) == "never" ? infinity : positive.parse(node, scope);
}

std::size_t parse_choice(const Node& node, const std::vector<std::string>& words, Scope& scope) {
  std::string word = folded(scalar_text(node, fmt::format("one of {}", fmt::join(words, ", "))));
  // Tools that follow YAML 1.1 write on and off back as flags.
  if (word == "false" || word == "no") word = "off";
  if (word == "true" || word == "yes") word = "on";
  const auto found =
      std::find_if(words.begin(), words.end(), [&](const std::string& known) { return folded(known) == word; });
  if (found == words.end()) throw BadValue("unknown choice " + quote(node.text) + "; " + suggestion(node.text, words));
  scope.meaning += *found + ' ';
  return found - words.begin();
}

TypeInfo choice_info(const std::vector<std::string>& words) {
  return {TypeInfo::Kind::choice, fmt::format("`{}`", fmt::join(words, "`, `")), words};
}

void require_pair(const Node& node) {
  if (!node.is_list()) throw BadValue("this is no pair; give two values in brackets, as in [1, 0.5]");
  if (node.items.size() == 2) return;
  throw BadValue(fmt::format("found {} values; give two, as in [1, 0.5]{}", node.items.size(),
                             node.items.size() > 2 ? ", and write a decimal comma as a point" : ""));
}

void require_vector(const Node& node, const Scope& scope) {
  if (scope.dimensions == 2 && node.is_list() && node.items.size() == 3)
    throw BadValue(
        "found 3 values; give two, as in [1, 0.5], and write a decimal comma as a point, or add 'dimensions: 3'");
  if (scope.dimensions == 2) return require_pair(node);
  if (!node.is_list() || node.items.size() < 2 || node.items.size() > 3)
    throw BadValue("give three values in brackets, as in [1, 0.5, 0], or two for z = 0");
}

void require_list(const Node& node, int at_most) {
  if (!node.is_list()) throw BadValue("this is no list; put the values in brackets, or start each with '- '");
  if (length_of(node.items) > at_most)
    throw BadValue(fmt::format("the list is longer than the limit of {}; shorten it", at_most));
}

}  // namespace rodfsi
