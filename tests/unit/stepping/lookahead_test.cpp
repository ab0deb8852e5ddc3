#include "stepping/lookahead.h"

#include <fmt/format.h>

#include "input/expression.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

Lookahead ahead_of(const std::string& forcing) {
  const Expression compiled = compile_expression(parse_expression(forcing), "t", {});
  return {{{{compiled.formula, true, compiled.bounds}, {Arguments()}}}, Instant::estimated(100)};
}

Lookahead::View look(const std::string& forcing, double from, double to) {
  return ahead_of(forcing).view(Instant::estimated(from), to, 1e-3);
}

TEST(Lookahead, FindsAJumpOnTopOfAWave) {
  for (const char* jump : {"0.5*(t >= 12.3)", "if(t < 12.3, 0, 0.01)", "0.1*floor(t/12.3)"}) {
    const Lookahead::Jump found = existing(look(fmt::format("sin(t) + {}", jump), 12, 12.5).jump);
    EXPECT_LT(found.before, 12.3);
    EXPECT_GE(found.after, 12.3);
    EXPECT_LT(found.after - found.before, 2e-12);
  }
}

TEST(Lookahead, FindsTheFirstPulseOfAnyWidth) {
  for (const double width : {1e-2, 1e-5, 1e-9}) {
    for (const char* pulse : {"(t > 50.4 && t < 50.4 + {0})", "(mod(t - 0.4, 0.5) < {0})",
                              "(abs(t - 50.4 - {0}) < {0})", "(t > 50.4) - (t > 50.4 + {0})"}) {
      const std::string forcing = "sin(t/9) + " + fmt::format(fmt::runtime(pulse), width);
      EXPECT_NEAR(existing(look(forcing, 50, 52).jump).after, 50.4, 1e-11) << forcing;
    }
  }
}

TEST(Lookahead, SeesASmoothPulseOfAnyWidthButNotItsFarTail) {
  for (const double width : {1e-2, 1e-5, 1e-8}) {
    for (const char* bell :
         {"exp(-((t - 50.4)/{0})^2)", "exp(-(t - 50.4)*(t - 50.4)/{0}^2)", "1/cosh((t - 50.4)/{0})^8"}) {
      const std::string forcing = fmt::format(fmt::runtime(bell), width);
      const Lookahead::View over = look(forcing, 50, 52);
      EXPECT_TRUE(over.roughness > 0.1 && !over.jump) << forcing;
      EXPECT_LT(look(forcing, 40, 50.4 - 8 * width).roughness, 1e-3) << forcing;
    }
  }
}

TEST(Lookahead, ATallPulseHidesNoLowOne) {
  EXPECT_TRUE(look("1e7*(abs(t - 3) < 1e-7) + (abs(t - 50.4) < 1e-3)", 50, 52).jump);
  EXPECT_GT(look("1e7*exp(-((t - 3)/1e-7)^2) + exp(-((t - 50.4)/1e-2)^2)", 50, 52).roughness, 0.1);
}

TEST(Lookahead, SeesAPeriodThatTheStepWouldHide) {
  for (const double periods : {1, 2, 4, 8, 64}) {
    const auto view = look(fmt::format("sin(2*pi*{}*t/0.01)", periods), 0, 0.01);
    EXPECT_GT(view.roughness, 0.05) << periods;
    EXPECT_FALSE(view.jump);
  }
}

TEST(Lookahead, LetsSmoothFormulasPassHoweverLooseTheirBounds) {
  for (const char* forcing :
       {"sin(t)", "sin(t)^2 + cos(t)^2", "sin(2*pi*mod(t/5, 1))", "if(t < 0.1, t, t)", "t - t > 0"}) {
    const auto view = look(forcing, 4.9, 5.1);
    EXPECT_TRUE(view.roughness < 1e-3 && !view.jump) << forcing;
  }
}

TEST(Lookahead, TheForcingHasNotSettledBeforeItsLastPulse) {
  const Lookahead ahead = ahead_of("1 + (abs(t - 71.3) < 1e-6)");
  EXPECT_FALSE(ahead.has_settled(Instant::estimated(10), 0));
  EXPECT_TRUE(ahead.has_settled(Instant::estimated(72), 0));
}

}  // namespace
}  // namespace rodfsi
