#include "input/expression.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/mutations.h"

namespace rodfsi {
namespace {

TEST(Expressions, FollowTheRulesOfMathematics) {
  const std::vector<std::pair<const char*, double>> known{{"-2^2", -4},
                                                          {"2^3^2", 512},
                                                          {"2^-1", 0.5},
                                                          {"1/2", 0.5},
                                                          {"8/4/2", 1},
                                                          {"2*-3", -6},
                                                          {"log(exp(2))", 2},
                                                          {"log10(1000)", 3},
                                                          {"mod(-1, 3)", 2},
                                                          {"min(3, 1, 2)", 1},
                                                          {"0.5 && 0.5", 1},
                                                          {"1 < 2 || 2 < 1 && 0", 1},
                                                          {"sin (pi/6)", 0.5},
                                                          {"atan2(1, 0)", pi / 2},
                                                          {"2\u00D7\u03C0", 2 * pi},
                                                          {"if(0, 1/0, 2)", 2},
                                                          {"round(-2.5)", -3},
                                                          {"sign(-3)", -1},
                                                          {"hypot(3, 4)", 5}};
  for (const auto& [text, value] : known)
    EXPECT_NEAR(compile_expression(parse_expression(text), "", {}).constant, value, 1e-14) << text;
  for (const char* text : {"max(1, sqrt(-1))", "min(sqrt(-1), 1)", "if(sqrt(-1), 1, 2)", "sign(sqrt(-1))"})
    EXPECT_TRUE(std::isnan(compile_expression(parse_expression(text), "", {}).constant)) << text;
}

TEST(Expressions, WhatCouldBeMisreadIsRefused) {
  for (const char* text : {"0 < s < 1", "s = 1", "2s", "2(s)", "1,5", "(1,5)", "sin(1,5)", "5%", "1_000", "0x10", "e",
                           "(s", "s)", "sin", "min()", "1.2.3", "s!", ""})
    EXPECT_THROW(static_cast<void>(compile_expression(parse_expression(text), "s", {})), BadValue) << text;
}

/// Text with no more parentheses than it needs, and its value at s = 0.75.
struct Term {
  std::string text;
  double value;
  int binding;  ///< 0 for a sum, 1 for a product, 2 for a power, 3 for the rest

  [[nodiscard]] std::string within(int outer) const { return binding < outer ? "(" + text + ")" : text; }
};

Term random_term(Random& random, int depth) {
  if (depth == 0) {
    const int quarters = 1 + static_cast<int>(random() % 12);
    if (quarters == 3) return {"s", 0.75, 3};
    return {fmt::format("{}{}-2", 25 * quarters, "eEdD"[random() % 4]), quarters / 4.0, 3};
  }
  const Term a = random_term(random, depth - 1);
  const Term b = random_term(random, static_cast<int>(random() % depth));
  switch (random() % 8) {
    case 0:
      return {a.text + " + " + b.within(1), a.value + b.value, 0};
    case 1:
      return {a.text + "\u2212" + b.within(1), a.value - b.value, 0};
    case 2:
      return {a.within(1) + "*" + b.within(2), a.value * b.value, 1};
    case 3:
      return {a.within(1) + "/exp(" + b.text + ")", a.value / std::exp(b.value), 1};
    case 4:
      return {a.within(3) + "**2", std::pow(a.value, 2), 2};
    case 5:
      return {"-" + a.within(2), -a.value, 0};
    case 6:
      return {"sin(" + a.text + ")", std::sin(a.value), 3};
    default:
      return {fmt::format("if({0} < {1}, {0}, {1})", a.text, b.text), a.value < b.value ? a.value : b.value, 3};
  }
}

TEST(Expressions, AnExpressionHasItsValueAndADamagedOneDoesNoHarm) {
  Random random(2);
  for (int k = 0; k < 1000; ++k) {
    const Term term = random_term(random, 1 + k % 4);
    const Expression expression = compile_expression(parse_expression(term.text), "s", {});
    const double value = expression.formula ? expression.formula({.s = 0.75}) : expression.constant;
    ASSERT_THAT(value, testing::NanSensitiveDoubleEq(term.value)) << term.text;
    try {
      const Expression damaged = compile_expression(parse_expression(mutated(term.text, random)), "s", {});
      if (damaged.formula) damaged.formula({});
    } catch (const BadValue&) {
      // Any other exception fails the test.
    }
  }
}

}  // namespace
}  // namespace rodfsi
