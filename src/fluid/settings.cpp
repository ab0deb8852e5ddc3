#include "fluid/settings.h"

#include <fmt/format.h>

namespace rodfsi {
namespace {

constexpr double relative_step = 1e-5;
/// Of the viscosity. A stress that stays level, as in yielding, falls by rounding.
constexpr double least_fall = 1e-4;
constexpr double widest_ratio = 1e7;  // to the typical viscosity

}  // namespace

double ViscosityFormula::value(double shear_rate, const Vec2& place, Instant t) const try {
  const double rate = std::max(shear_rate, least_rate);
  return formula({0, t, place.x(), place.y(), {&rate, 1}});
} catch (const Failure& failure) {
  if (!uses_rate) throw;
  throw StepFailure(failure.what(), failure.remedy());
}

Viscosity ViscosityFormula::with_slope(double shear_rate, const Vec2& place, Instant t) const {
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

Viscosity FluidSettings::viscosity_at(double shear_rate, const Vec2& place, Instant t, Slope slope) const {
  if (formula && formula->uses_rate)
    return slope == Slope::wanted ? formula->with_slope(shear_rate, place, t)
                                  : Viscosity{formula->value(shear_rate, place, t)};
  if (formula) {
    const double here = formula->value(0, place, t);
    if (here < widest_ratio * viscosity && widest_ratio * here > viscosity) return {here};
    throw Failure(fmt::format("'fluid.viscosity' is {:.4g} for x = {:.6g}, y = {:.6g}, which differs from its usual "
                              "{:.4g} by more than the limit of {:g} times",
                              here, place.x(), place.y(), viscosity, widest_ratio),
                  "let it level off, as with tanh");
  }
  if (!law) return {viscosity};
  const Viscosity of_law = law(shear_rate);
  if (of_law.value > 0 && std::isfinite(of_law.value + of_law.slope)) return of_law;
  throw StepFailure(fmt::format("the viscosity is {:.4g} at the shear rate {:.4g}", of_law.value, shear_rate),
                    "check 'fluid.viscosity'");
}

}  // namespace rodfsi
