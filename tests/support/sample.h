#pragma once

#include <gmock/gmock.h>

#include <string>
#include <utility>
#include <vector>

#include "case/case.h"
#include "input/text.h"

namespace rodfsi::case_tests {

inline constexpr const char* sample = R"(parameters: {amplitude: 2, half: amplitude/4}
domain:
  box: {min: [0, 0], max: [3, 3]}
  boundaries: {left: open, right: wall}
  obstacles:
    - {name: post, circle: {center: [2, 2.5], radius: 0.2}}
fluid: {viscosity: 1, element: p1-p1}
rods:
  - name: worm
    position: [1, 1.5]
    length: 1
    thickness: 0.03
    elements: 8
    stiffness: {axial: 90, bending: half}
    spontaneous: {curvature: -amplitude*s^2}
    end: {force: [0, -1]}
time: {end: 0.5, step: 0.001, scheme: semi-implicit}
)";

using Edits = std::vector<std::pair<std::string, std::string>>;

inline std::string edited(const Edits& edits) {
  std::string text = sample;
  for (const auto& [from, to] : edits) {
    EXPECT_THAT(text, testing::HasSubstr(from));
    replace_all(text, from, to);
  }
  return text;
}

inline Case read(const std::string& bytes, const std::vector<std::string>& overrides = {}) {
  return parse_case(decode_text(bytes, "a.yaml"), "a.yaml", overrides);
}

/// Empty if the case is taken.
inline std::string refusal(const std::string& bytes, const std::vector<std::string>& overrides = {}) {
  try {
    read(bytes, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

}  // namespace rodfsi::case_tests
