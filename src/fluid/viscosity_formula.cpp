#include "fluid/viscosity_formula.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

constexpr double relative_step = 1e-5;
/// Of the viscosity. A stress that stays level, as in yielding, falls by rounding.
constexpr double least_fall = 1e-4;

}  // namespace

double ViscosityFormula::value(double shear_rate, const Vec2& place, double t) const try {
  const double rate = std::max(shear_rate, least_rate);
  return formula({0, t, place.x(), place.y(), {&rate, 1}});
} catch (const Failure& failure) {
  if (!uses_rate) throw;
  throw StepFailure(failure.what(), failure.remedy());
}

Viscosity ViscosityFormula::with_slope(double shear_rate, const Vec2& place, double t) const {
  Viscosity viscosity{value(shear_rate, place, t)};
  if (!uses_rate || shear_rate <= 1e3 * least_rate) return viscosity;
  const double step = relative_step * shear_rate;
  viscosity.slope = (value(shear_rate + step, place, t) - value(shear_rate - step, place, t)) / (2 * step);
  const double rise = viscosity.value + viscosity.slope * shear_rate;
  if (rise > -least_fall * viscosity.value) return viscosity;
  throw StepFailure(
      fmt::format("the stress of 'fluid.viscosity' falls as the shear rate rises: its slope is {:.4g} for "
                  "x = {:.6g}, y = {:.6g}, shear_rate = {:.6g}, where the viscosity is {:.4g}",
                  rise, place.x(), place.y(), shear_rate, viscosity.value),
      "such a fluid has no unique flow, so let viscosity * shear_rate grow with the rate");
}

}  // namespace rodfsi
