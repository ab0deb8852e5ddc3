#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>

#include "input/built_ins.h"
#include "input/expression.h"

namespace rodfsi {
namespace {

Bounds over(const Expression& compiled, double from, double to) {
  return compiled.bounds({.t = Bounds::line(from, to)});
}

/// Each value lies within the bounds, and so does each finite difference.
void expect_enclosed(const std::string& text, double from, double to) {
  constexpr int parts = 40;
  const Expression compiled = compile_expression(parse_expression(text), "t", {});
  const Bounds bounds = over(compiled, from, to);
  double last = std::numeric_limits<double>::quiet_NaN();
  for (int k = 0; k <= parts; ++k) {
    const double value = compiled.formula({.t = Instant::estimated(std::lerp(from, to, 1.0 * k / parts))});
    const double slope = (value - std::exchange(last, value)) * parts / 2;
    const double rounding = 1e-9 * (1 + std::abs(value));
    const bool has_value = !std::isfinite(value) || bounds.values.excess_of({value, value}) <= rounding;
    const bool has_slope = !std::isfinite(slope) || bounds.slopes.excess_of({slope, slope}) <= rounding;
    ASSERT_TRUE(has_value && has_slope) << text << " from " << from << " to " << to << ", at part " << k;
  }
}

TEST(FormulaBounds, EncloseEveryFunctionAndOperator) {
  std::vector<std::string> forms{"{} + {}",
                                 "{} - {}",
                                 "{}*{}",
                                 "{}/{}",
                                 "{}^{}",
                                 "{}^2",
                                 "{}^3",
                                 "{}^-2",
                                 "{}^0.3",
                                 "-{}",
                                 "{} < {}",
                                 "{} <= {}",
                                 "{} > {}",
                                 "{} >= {}",
                                 "{} == {}",
                                 "{} != {}",
                                 "{} && {}",
                                 "{} || {}",
                                 "if({0} > 0, {0}, {1})",
                                 "max({}, {}, 0.2)"};
  for (const BuiltIn& function : built_ins())
    forms.push_back(function.name + std::string(function.of_one != nullptr ? "({})" : "({}, {})"));
  const std::array operands{"t", "(0.3 - t)", "(t*t - t)", "sin(3*t)", "(0.7 + 0*t)", "floor(t)", "(t > 0.2)"};
  std::mt19937 random(5);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  std::uniform_real_distribution<double> even(-1, 1);
  for (const std::string& form : forms) {
    for (int round = 0; round < 300; ++round) {
      const char* first = operands[random() % operands.size()];
      const std::string text = fmt::format(fmt::runtime(form), first, operands[random() % operands.size()]);
      const double from = 3 * even(random);
      ASSERT_NO_FATAL_FAILURE(expect_enclosed(text, from, from + std::pow(10, 2 * even(random) - 1)));
    }
  }
}

TEST(FormulaBounds, CloseInWithTheSquareOfTheWidth) {
  for (const char* text : {"t*t - 2*t", "sin(t)*cos(t)", "exp(t)/(1 + t^2)", "hypot(t, 2 - t)", "mod(t, 0.4)*t"}) {
    const Expression compiled = compile_expression(parse_expression(text), "t", {});
    EXPECT_NEAR(over(compiled, 0.9, 0.902).stray() / over(compiled, 0.9, 0.901).stray(), 4, 0.1) << text;
  }
}

}  // namespace
}  // namespace rodfsi
