#include "case/scales.h"

#include <algorithm>

#include "stepping/signals.h"

namespace rodfsi {
namespace {

constexpr int places = 128;
constexpr int times = 24;

/// How a function of s and t varies. Rates are taken over a tiny distance, so that a jump does not count as one.
struct Variation {
  double least = infinity;
  double greatest = -infinity;
  double slope = 0;
  double rate = 0;
  double step = 0;  ///< the largest change from one place to the next

  [[nodiscard]] double size() const { return std::max(greatest, -least); }
  [[nodiscard]] double per_half_range(double change) const {
    return greatest - least > 1e-6 * size() ? 2 * change / (greatest - least) : 0;
  }
};

/// The smaller one-sided rate, as a jump can spoil only one of them.
double smooth_rate(double before, double here, double after, double distance) {
  return std::min(std::abs(here - before), std::abs(after - here)) / distance;
}

Variation vary(const Function& function, double length, double end_time) {
  if (function.is_constant()) return {function(0), function(0)};
  Variation result;
  const double ds = 1e-6 * length;
  const double dt = 1e-8 * end_time;
  const int count = length > 0 ? places : 1;
  const int moments = function.uses_time() && end_time > 0 ? times * (length > 0 ? 1 : 8) : 1;
  for (int n = 0; n < moments; ++n) {
    const double t = scattered(n) * end_time;
    double previous = 0;
    for (int k = 0; k < count; ++k) {
      const double s = (k + 0.5) * length / count;
      const auto at = [&](double along, double later) { return function.peek({.s = s + along, .t = t + later}); };
      const double here = at(0, 0);
      result.least = std::min(result.least, here);
      result.greatest = std::max(result.greatest, here);
      if (k > 0) result.step = std::max(result.step, std::abs(here - previous));
      if (length > 0 && n % 4 == 0) result.slope = std::max(result.slope, smooth_rate(at(-ds, 0), here, at(ds, 0), ds));
      if (n > 0 && k % 8 == 0) result.rate = std::max(result.rate, smooth_rate(at(0, -dt), here, at(0, dt), dt));
      previous = here;
    }
  }
  return result;
}

double largest_on(const Function& function, std::vector<Arguments> where, double end_time) {
  double largest = 0;
  for (int n = 0; n < (function.uses_time() ? times : 1); ++n) {
    for (Arguments& at : where) {
      at.t = scattered(n) * end_time;
      largest = std::max(largest, std::abs(function.peek(at)));
    }
  }
  return largest;
}

/// A typical viscous stress in the flow that the boundaries and the body force drive.
double driven_stress(const Model& model) {
  if (!model.has_flow()) return 0;
  const Domain& domain = model.domain;
  const double end = model.time.end;
  double stress = 0;
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    const Boundary& boundary = domain.boundaries[k];
    if (boundary.velocity.is_zero() && boundary.pressure.is_zero()) continue;
    const std::vector<Arguments> where = places_on_boundary(domain, k, 16);
    const double speed =
        std::hypot(largest_on(boundary.velocity.x, where, end), largest_on(boundary.velocity.y, where, end));
    const double shear_rate = 8 * speed / domain.width();
    stress = std::max({stress, model.fluid.viscosity_at(shear_rate).value * shear_rate,
                       largest_on(boundary.pressure, where, end) * domain.width() / (4 * domain.diameter())});
  }
  if (model.fluid.body_force.is_zero()) return stress;
  const std::vector<Arguments> where = places_in_fluid(domain, 32);
  const double force =
      std::hypot(largest_on(model.fluid.body_force.x, where, end), largest_on(model.fluid.body_force.y, where, end));
  return std::max(stress, force * domain.width() / (domain.is_closed() ? 50 : 4));
}

RodScales measure_rod(const Model& model, const RodSettings& rod, double stress) {
  RodScales scales;
  const auto in_time = [&](const Function& function, double length = 0) {
    const Variation variation = vary(function, length, model.time.end);
    scales.frequency = std::max(scales.frequency, variation.per_half_range(variation.rate));
    return variation;
  };
  const auto along = [&](const Function& function) {
    const Variation variation = in_time(function, rod.length);
    scales.wavenumber = std::max(scales.wavenumber, variation.per_half_range(variation.slope));
    scales.has_jump =
        scales.has_jump || variation.per_half_range(variation.step - 3 * variation.slope * rod.length / places) > 0.1;
    return variation;
  };

  const double spontaneous = along(rod.spontaneous_curvature).size();
  along(rod.spontaneous_elongation);
  scales.forcing_wavenumber = scales.wavenumber;
  scales.curvature = spontaneous + along(rod.reference_curvature).size();
  if (rod.initial_curvature) scales.curvature = std::max(scales.curvature, along(*rod.initial_curvature).size());
  const Variation bending = along(rod.bending_stiffness);
  scales.least_bending = bending.least;
  scales.greatest_bending = bending.greatest;
  scales.least_thickness = vary(rod.thickness, rod.length, 0).least;
  scales.greatest_axial = along(rod.axial_stiffness).greatest;

  const auto size_of = [](const auto& measure, const Function& x, const Function& y) {
    return std::hypot(measure(x).size(), measure(y).size());
  };
  scales.force = rod.length * (stress + size_of(along, rod.force.x, rod.force.y) + along(rod.follower_load).size()) +
                 size_of(along, rod.gradient_force.x, rod.gradient_force.y) +
                 size_of(along, rod.tangential_magnetization, rod.normal_magnetization) *
                     size_of(in_time, model.magnetic_field.x, model.magnetic_field.y);
  const double resistance = model.drag ? model.drag->normal * rod.length
                                       : 2 * model.friction.value_or(0) * rod.length + 5 * model.fluid.viscosity;
  for (const EndSettings& end : rod.ends) {
    scales.force += size_of(in_time, end.force.x, end.force.y) + in_time(end.follower_force).size();
    scales.curvature = std::max(scales.curvature, in_time(end.moment).size() / scales.least_bending);
    if (end.driven_position)
      scales.force +=
          resistance * std::hypot(in_time(end.driven_position->x).rate, in_time(end.driven_position->y).rate);
    if (end.driven_angle_degrees)
      scales.force += resistance * rod.length / 4 * degree * in_time(*end.driven_angle_degrees).rate;
  }
  return scales;
}

}  // namespace

std::vector<RodScales> measure_scales(const Model& model) {
  const double stress = driven_stress(model);
  std::vector<RodScales> scales;
  scales.reserve(model.rods.size());
  for (const RodSettings& rod : model.rods) scales.push_back(measure_rod(model, rod, stress));
  return scales;
}

}  // namespace rodfsi
