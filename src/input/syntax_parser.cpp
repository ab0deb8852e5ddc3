// The grammar of formulas, by precedence climbing.
#include <fmt/format.h>

#include <algorithm>

#include "core/limits.h"
#include "core/wording.h"
#include "input/syntax_tree.h"
#include "input/text.h"

namespace rodfsi {
namespace {

using Kind = SyntaxNode::Kind;

struct Operator {
  std::string_view sign;
  Kind kind;
  int precedence;
};

constexpr int of_comparison = 3;
constexpr int of_power = 6;
constexpr std::array<Operator, 13> operators{{{"||", Kind::either, 1},
                                              {"&&", Kind::both, 2},
                                              {"<=", Kind::at_most, of_comparison},
                                              {">=", Kind::at_least, of_comparison},
                                              {"<", Kind::less, of_comparison},
                                              {">", Kind::greater, of_comparison},
                                              {"==", Kind::equal, of_comparison},
                                              {"!=", Kind::unequal, of_comparison},
                                              {"+", Kind::add, 4},
                                              {"-", Kind::subtract, 4},
                                              {"*", Kind::multiply, 5},
                                              {"/", Kind::divide, 5},
                                              {"^", Kind::power, of_power}}};

bool starts_name(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || static_cast<unsigned char>(c) > 127;
}

template <class... Operands>
SyntaxNode operation(Kind kind, Operands... operands) {
  SyntaxNode node{kind};
  (node.operands.push_back(std::move(operands)), ...);
  return node;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : text_(text), rest_(text) {}

  SyntaxNode whole() {
    SyntaxNode root = choice();
    if (take(")")) refuse("has a closing parenthesis too many; remove it");
    if (take(",")) refuse("has a comma; write a decimal comma as a point, and a pair as [x, y]");
    if (!rest_.empty()) refuse_rest();
    return root;
  }

 private:
  [[noreturn]] void refuse(const std::string& why) const { throw BadValue(quote(text_) + " " + why); }

  [[noreturn]] void refuse_rest() const {
    const char c = peek();
    if (c == '=' || c == '!') refuse("has a lone = or !; compare with == or !=");
    if (c != 0 && !starts_name(c) && !is_digit(c) &&
        std::string_view("+-*/^<>&|?:(),.").find(c) == std::string_view::npos)
      refuse("has a character that no expression uses; write it with + - * / ^ and parentheses");
    throw BadValue(
        fmt::format("cannot read {} (it {}); write a number with no unit, or an expression such as 2*pi*sin(0.5)",
                    quote(text_), c == 0 ? "ends too soon" : "makes no sense from " + quote(rest_) + " on"));
  }

  [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  bool take(std::string_view sign) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    if (!rest_.starts_with(sign)) return false;
    rest_.remove_prefix(sign.size());
    return true;
  }

  template <class Holds>
  std::string take_while(const Holds& holds) {
    std::string taken(rest_.begin(), std::ranges::find_if_not(rest_, holds));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void close() {
    if (take(")")) return;
    if (rest_.empty()) refuse("lacks a closing parenthesis; add it");
    refuse_rest();
  }

  SyntaxNode choice() {
    SyntaxNode condition = binary(0);
    if (!take("?")) return condition;
    SyntaxNode yes = choice();
    if (!take(":")) refuse_rest();
    return operation(Kind::choose, std::move(condition), std::move(yes), choice());
  }

  /// With the operators that bind more tightly than `outer`.
  SyntaxNode binary(int outer) {
    SyntaxNode left = signed_value();
    for (int last = 0;;) {
      const auto next = std::ranges::find_if(
          operators, [&](const Operator& one) { return one.precedence > outer && take(one.sign); });
      if (next == operators.end()) return left;
      if (std::exchange(last, next->precedence) == of_comparison && last == of_comparison)
        refuse("chains comparisons; write a < b && b < c");
      SyntaxNode right = binary(next->kind == Kind::power ? of_power - 1 : next->precedence);
      left = operation(next->kind, std::move(left), std::move(right));
    }
  }

  SyntaxNode signed_value() {
    if (take("-")) return operation(Kind::negate, binary(of_power - 1));
    if (take("+")) return binary(of_power - 1);
    if (starts_name(peek())) return name_or_call();
    if (is_digit(peek()) || peek() == '.') return number();
    if (!take("(")) refuse_rest();
    SyntaxNode inner = choice();
    close();
    return inner;
  }

  /// Fortran's exponents are read too.
  SyntaxNode number() {
    std::string digits = take_while([](char c) { return is_digit(c) || c == '.'; });
    const std::size_t sign = peek(1) == '-' || peek(1) == '+' ? 1 : 0;
    if (std::string_view("eEdD").find(peek()) != std::string_view::npos && is_digit(peek(1 + sign))) {
      digits += peek(1) == '-' ? "e-" : "e";
      rest_.remove_prefix(1 + sign);
      digits += take_while(is_digit);
    }
    if (starts_name(peek()))
      refuse("has a name right after a number; write numbers without units, and products with *");
    SyntaxNode node;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), node.number);
    if (end != digits.data() + digits.size()) refuse("has a number that cannot be read; write it as in 1.5e-3");
    if (error == std::errc::result_out_of_range) node.number = digits.find("e-") != std::string::npos ? 0 : infinity;
    return node;
  }

  SyntaxNode name_or_call() {
    SyntaxNode node{.kind = Kind::name,
                    .name = take_while([](char c) { return starts_name(c) || is_digit(c) || c == '.'; })};
    if (!take("(")) return node;
    for (const char* mark : {"\"", "'"}) {
      if (node.name == "column" && take(mark)) return quoted_column(*mark);
    }
    node.kind = Kind::call;
    do {
      node.operands.push_back(choice());
    } while (take(","));
    close();
    return node;
  }

  /// The name may hold that mark too.
  SyntaxNode quoted_column(char mark) {
    SyntaxNode node{Kind::column};
    for (;; node.name += mark + take_while([](char c) { return c == ' '; })) {
      node.name += take_while([&](char c) { return c != mark; });
      if (rest_.empty()) refuse(R"(lacks a closing parenthesis or quote; write a column as in column("my rod.end_x"))");
      const std::string_view after = rest_ = rest_.substr(1);
      if (take(")")) return node;
      rest_ = after;
    }
  }

  std::string_view text_;
  std::string_view rest_;
};

}  // namespace

SyntaxNode parse_formula(std::string text) {
  if (text.size() > limits::expression_characters) {
    throw BadValue(fmt::format(
        "the expression is longer than the limit of {} characters; write fewer digits or fewer terms, or put "
        "data into a file under 'tables'",
        limits::expression_characters));
  }
  return Parser(with_plain_symbols(std::move(text))).whole();
}

}  // namespace rodfsi
