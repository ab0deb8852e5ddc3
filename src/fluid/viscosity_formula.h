#pragma once

#include "core/function.h"
#include "rodfsi/viscosity.h"

namespace rodfsi {

/// A viscosity that a case gives as a formula of x, y, t and the shear rate. It serves one thread at a time.
struct ViscosityFormula {
  Function formula;  ///< its one further argument is the shear rate
  bool uses_rate = false;
  bool uses_place = false;
  double least_rate = 0;  ///< it is read no lower, because at rest it is 0/0

  /// Throws a Failure where it is not positive, which a shorter step may cure if that depends on the flow.
  [[nodiscard]] double value(double shear_rate, const Vec2& place, double t) const;

  /// Also throws where the stress falls as the rate rises.
  [[nodiscard]] Viscosity with_slope(double shear_rate, const Vec2& place, double t) const;
};

}  // namespace rodfsi
