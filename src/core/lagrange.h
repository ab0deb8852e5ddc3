#pragma once

#include <span>

namespace rodfsi {

/// Sets the weights that give the polynomial through values at these times, at time t.
inline void lagrange_weights(std::span<const double> times, double t, std::span<double> weights) {
  for (std::size_t i = 0; i < times.size(); ++i) {
    weights[i] = 1;
    for (std::size_t j = 0; j < times.size(); ++j) weights[i] *= i == j ? 1 : (t - times[j]) / (times[i] - times[j]);
  }
}

}  // namespace rodfsi
