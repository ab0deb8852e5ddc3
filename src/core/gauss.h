#pragma once

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

namespace rodfsi {

/// Three-point Gauss rule on [0, 1].
inline constexpr std::array<double, 3> gauss_positions{0.11270166537925831, 0.5, 0.88729833462074169};
inline constexpr std::array<double, 3> gauss_weights{5.0 / 18, 8.0 / 18, 5.0 / 18};

/// Likewise with two, and with four.
inline constexpr std::array<double, 2> gauss2_positions{0.21132486540518713, 0.78867513459481287};
inline constexpr std::array<double, 4> gauss4_positions{0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                                        0.93056815579702629};
inline constexpr std::array<double, 4> gauss4_weights{0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                                      0.17392742256872693};

/// Positions and weights of a rule with any number of points, by Newton's method on Legendre's polynomial.
[[nodiscard]] inline std::vector<std::pair<double, double>> gauss_rule(int count) {
  std::vector<std::pair<double, double>> rule;
  for (int k = 0; k < count; ++k) {
    double x = -std::cos(std::numbers::pi * (k + 0.75) / (count + 0.5));
    const auto slope = [&] {
      return count * (std::legendre(count - 1, x) - x * std::legendre(count, x)) / (1 - x * x);
    };
    for (int iteration = 0; iteration < 6; ++iteration) x -= std::legendre(count, x) / slope();
    rule.emplace_back((1 + x) / 2, 1 / ((1 - x * x) * slope() * slope()));
  }
  return rule;
}

}  // namespace rodfsi
