#pragma once

#include <array>
#include <type_traits>

#include "core/types.h"

namespace rodfsi {

/// The integral over [0, 1] of a function whose values are Eigen vectors. Lobatto's rule with its Kronrod extension
/// (Gander and Gautschi) bisects until the two agree to this share of the largest value. Both include the ends, so no
/// jump hides there.
template <class Integrand>
[[nodiscard]] std::invoke_result_t<Integrand, double> adaptive_integral(const Integrand& f, double tolerance,
                                                                        double from = 0, double to = 1,
                                                                        double largest = 0) {
  using Value = std::invoke_result_t<Integrand, double>;
  const auto pair = [&](double offset) -> std::pair<Value, double> {
    const Value left = f(std::lerp(from, to, (1 - offset) / 2));
    const Value right = offset > 0 ? f(std::lerp(from, to, (1 + offset) / 2)) : left;
    return {left + right, std::max(left.norm(), right.norm())};
  };
  const auto [ends, outer, inner, middle] =
      std::array{pair(1), pair(std::sqrt(2.0 / 3)), pair(std::sqrt(0.2)), pair(0)};
  const Value lobatto = (to - from) / 12 * (ends.first + 5 * inner.first);
  Value kronrod = (to - from) / 2940 * (77 * ends.first + 432 * outer.first + 625 * inner.first + 336 * middle.first);
  largest = std::max({largest, ends.second, outer.second, inner.second, middle.second});
  if (!((kronrod - lobatto).norm() > tolerance * largest)) return kronrod;
  return Value(adaptive_integral(f, tolerance, from, (from + to) / 2, largest) +
               adaptive_integral(f, tolerance, (from + to) / 2, to, largest));
}

}  // namespace rodfsi
