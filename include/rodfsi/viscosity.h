#pragma once

#include <functional>

namespace rodfsi {

/// A viscosity, and its derivative with respect to the shear rate.
struct Viscosity {
  double value = 0;
  double slope = 0;
};

/// The viscosity at a shear rate sqrt(2 eps:eps) >= 0. It must be finite and positive, and the stress, viscosity
/// times shear rate, must grow with the shear rate.
using ViscosityLaw = std::function<Viscosity(double shear_rate)>;

}  // namespace rodfsi
