// Seeded random input for the readers of cases, expressions and checkpoints.
#include <fmt/core.h>

#include <random>

#include "case/expression.h"
#include "case/yaml.h"
#include "output/checkpoint.h"
#include "sample.h"

namespace rodfsi::case_tests {
namespace {

using Random = std::mt19937;

std::string mutated(std::string text, Random& random) {
  static const std::vector<std::string> pieces{",", ":", " ", "\n", "\t", "-",     "[",   "]",  "{",  "}", "&a ", "*a",
                                               "#", "'", "(", ")",  "0",  "e-300", "e30", "/0", "<<", "t", "\xFF"};
  const std::size_t at = random() % text.size();
  switch (random() % 4) {
    case 0:
      return text.erase(at, 1 + random() % 4);
    case 1:
      return text.insert(at, text.substr(random() % text.size(), random() % 30));
    case 2:
      return text.replace(at, 1, 1, static_cast<char>(text[at] ^ (1 << random() % 8)));
    default:
      return text.insert(at, pieces[random() % pieces.size()]);
  }
}

TEST(ReaderProperties, ACaseIsRefusedWithAPlaceOrResolvesToItself) {
  Random random(1);
  int taken = 0;
  for (int k = 0; k < 1500; ++k) {
    std::string text = mutated(sample, random);
    if (k % 2 == 0) text = mutated(text, random);
    SCOPED_TRACE(text);
    std::string resolved;
    try {
      resolved = to_yaml(read(text).resolved);
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), testing::ContainsRegex("^a\\.yaml:[0-9]+:[0-9]+: "));
      continue;
    }
    ++taken;
    ASSERT_EQ(to_yaml(read(resolved).resolved), resolved);
  }
  EXPECT_GT(taken, 30);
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

TEST(ReaderProperties, AnExpressionHasItsValueAndADamagedOneDoesNoHarm) {
  Random random(2);
  for (int k = 0; k < 1000; ++k) {
    const Term term = random_term(random, 1 + k % 4);
    const Expression expression = compile_expression(term.text, "s", {});
    const double value = expression.formula ? expression.formula({.s = 0.75}) : expression.constant;
    ASSERT_THAT(value, testing::NanSensitiveDoubleEq(term.value)) << term.text;
    try {
      const Expression damaged = compile_expression(mutated(term.text, random), "s", {});
      if (damaged.formula) damaged.formula({});
    } catch (const BadValue&) {
      // Any other exception fails the test.
    }
  }
}

Checkpoint small_checkpoint(const Case& simulated) {
  Stepper stepper(simulated.model, [](const std::string& /*notice*/) {});
  stepper.step();
  return {simulated.settings, stepper.save(), {100, 7}, {0, 0.001}, 1.5, {"a notice"}};
}

TEST(ReaderProperties, AnyDamageToACheckpointIsSeen) {
  const Case simulated = read(sample, {"mesh={near: 0.2, far: 1, refinement: 0.5}"});
  const std::string bytes = encode(small_checkpoint(simulated));
  EXPECT_EQ(encode(decode_checkpoint(bytes)), bytes);
  require_fit(decode_checkpoint(bytes).simulation, simulated.model);
  EXPECT_THROW(require_fit(decode_checkpoint(bytes).simulation, read(sample, {"rods.0.elements=9"}).model),
               DamagedCheckpoint);

  Random random(3);
  const std::string body = bytes.substr(22, bytes.size() - 26);
  int refused = 0;
  for (int k = 0; k < 1000; ++k) {
    if (const std::string damaged = mutated(bytes, random); damaged != bytes) {
      ASSERT_THROW(static_cast<void>(decode_checkpoint(damaged)), DamagedCheckpoint);
    }
    // Behind the checksum the reader must still stay within its bytes.
    try {
      require_fit(decode_checkpoint_body(mutated(body, random), 1 + k % 2).simulation, simulated.model);
    } catch (const DamagedCheckpoint&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace rodfsi::case_tests
