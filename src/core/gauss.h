#pragma once

#include <array>

namespace rodfsi {

/// Three-point Gauss rule on [0, 1].
inline constexpr std::array<double, 3> gauss_positions{0.11270166537925831, 0.5, 0.88729833462074169};
inline constexpr std::array<double, 3> gauss_weights{5.0 / 18, 8.0 / 18, 5.0 / 18};

}  // namespace rodfsi
