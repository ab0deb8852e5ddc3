#pragma once

#include <cmath>

#include "rodfsi/viscosity.h"

namespace rodfsi {

/// mu = mu_inf + (mu_0 - mu_inf) (1 + (lambda shear_rate)^a)^((n - 1)/a)
struct CarreauYasuda {
  double zero_shear = 0;
  double infinite_shear = 0;
  double time_constant = 0;
  double power_index = 1;
  double yasuda_exponent = 2;

  Viscosity operator()(double shear_rate) const {
    const double rate = time_constant * shear_rate;
    const double power = yasuda_exponent == 2 ? rate * rate : std::pow(rate, yasuda_exponent);
    const double excess = (zero_shear - infinite_shear) * std::pow(1 + power, (power_index - 1) / yasuda_exponent);
    const double slope = shear_rate > 0 ? excess * (power_index - 1) * power / ((1 + power) * shear_rate) : 0;
    return {infinite_shear + excess, slope};
  }
};

}  // namespace rodfsi
