#include "input/yaml.h"
#include "support/mutations.h"
#include "support/sample.h"

namespace rodfsi::case_tests {
namespace {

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

}  // namespace
}  // namespace rodfsi::case_tests
