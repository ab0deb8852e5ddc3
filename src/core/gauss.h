#pragma once

#include <array>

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

}  // namespace rodfsi
