#include "case/scales.h"

#include <algorithm>

#include "rod/features.h"
#include "stepping/signals.h"

namespace rodfsi {
namespace {

constexpr int times = 24;

/// The survey along s takes this many moments over all rods, within bounds for each.
constexpr int moments_in_all = 400;
constexpr int least_moments = 4;
constexpr int most_moments = 48;

/// How a function varies in time. Rates are taken over a tiny interval, so that a jump does not count as one.
struct Variation {
  double least = infinity;
  double greatest = -infinity;
  double rate = 0;

  [[nodiscard]] double size() const { return std::max(greatest, -least); }
  [[nodiscard]] double frequency() const {
    return greatest - least > 1e-6 * size() ? 2 * rate / (greatest - least) : 0;
  }
};

Variation vary(const Function& function, const std::vector<Arguments>& places, double end_time) {
  Variation result;
  const double dt = 1e-8 * end_time;
  const int moments = function.uses_time() && end_time > 0 ? times * (places.size() > 1 ? 2 : 8) : 1;
  for (int n = 0; n < moments; ++n) {
    for (const Arguments& place : places) {
      const auto at = [&](double later) { return function.peek({.s = place.s, .t = scattered(n) * end_time + later}); };
      const double here = at(0);
      result.least = std::min(result.least, here);
      result.greatest = std::max(result.greatest, here);
      // A jump can spoil only one of the two sides.
      if (n > 0) result.rate = std::max(result.rate, std::min(std::abs(here - at(-dt)), std::abs(at(dt) - here)) / dt);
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
  const VectorFunction& body_force = model.fluid.body_force;
  double stress = pressure_difference(domain, model.fluid.gravity(), end) * domain.width() / (4 * domain.diameter());
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    const Boundary& boundary = domain.boundaries[k];
    if (boundary.velocity.is_zero()) continue;
    const std::vector<Arguments> where = places_on_boundary(domain, k, 16);
    const double speed =
        std::hypot(largest_on(boundary.velocity.x, where, end), largest_on(boundary.velocity.y, where, end));
    const double shear_rate = 8 * speed / domain.width();
    stress = std::max(stress, model.fluid.viscosity_at(shear_rate).value * shear_rate);
  }
  if (body_force.is_constant()) return stress;
  const std::vector<Arguments> where = places_in_fluid(domain, 32);
  const double force = std::hypot(largest_on(body_force.x, where, end), largest_on(body_force.y, where, end));
  return std::max(stress, force * domain.width() / (domain.is_closed() ? 50 : 4));
}

/// What a jump in a function does to the rod.
enum class Jumps {
  load,     ///< a node on it is enough
  bend,     ///< the curvature jumps, and a short stretch may bend far
  stretch,  ///< the stretch jumps, which the elements' continuous slope can follow only if they are short there
};

/// Notes what is short along a rod.
class FeatureFinder {
 public:
  FeatureFinder(RodSettings& rod, const Moments& moments, RodScales& scales)
      : rod_(rod), moments_(moments), scales_(scales) {}

  Profile operator()(const Function& function, Jumps kind, Measure measure = Measure::values) const {
    Profile profile = survey(function, rod_.length, moments_, measure);
    scales_.wavenumber = std::max(scales_.wavenumber, profile.wavenumber);
    rod_.features.jumps_travel = rod_.features.jumps_travel || profile.features.jumps_travel;
    std::vector<Features::Stretch>& stretches = rod_.features.stretches;
    stretches.insert(stretches.end(), profile.features.stretches.begin(), profile.features.stretches.end());
    const std::vector<Features::Jump>& jumps = profile.features.jumps;
    for (int k = 0; k <= length_of(jumps) && !jumps.empty(); ++k) {
      const double from = k > 0 ? jumps[k - 1].s : 0;
      const double to = k < length_of(jumps) ? jumps[k].s : rod_.length;
      stretches.push_back({from, to, (to - from) / (kind == Jumps::bend ? elements_on_hinge : 1)});
      if (k < length_of(jumps)) add(jumps[k], kind);
    }
    return profile;
  }

  void add(const Features::Jump& jump, Jumps kind) const {
    rod_.features.jumps.push_back(jump);
    if (kind == Jumps::stretch) rod_.features.stretches.push_back({jump.s, jump.s, jump.span / elements_per_span});
  }

 private:
  static constexpr double elements_on_hinge = 6;
  static constexpr double elements_per_span = 50;

  RodSettings& rod_;
  const Moments& moments_;
  RodScales& scales_;
};

/// Everything that depends on s.
RodScales measure_along(const Model& model, RodSettings& rod, const Moments& moments) {
  RodScales scales;
  const FeatureFinder along(rod, moments, scales);
  const double spontaneous = along(rod.spontaneous_curvature, Jumps::bend).size();
  along(rod.spontaneous_elongation, Jumps::stretch);
  scales.forcing_wavenumber = scales.wavenumber;
  scales.curvature = spontaneous + along(rod.reference_curvature, Jumps::bend).size();
  if (rod.initial_curvature)
    scales.curvature = std::max(scales.curvature, along(*rod.initial_curvature, Jumps::bend).size());

  const Profile bending = along(rod.bending_stiffness, Jumps::bend, Measure::ratios);
  scales.least_bending = bending.least;
  scales.greatest_bending = bending.greatest;
  scales.greatest_axial = along(rod.axial_stiffness, Jumps::stretch, Measure::ratios).greatest;
  const Profile thickness = along(rod.thickness, Jumps::load, Measure::ratios);
  scales.least_thickness = thickness.least;
  for (const Features::Jump& step : thickness.features.jumps) rod.thickness_steps.push_back(step.s);

  const auto size_of = [&](const Function& x, const Function& y, Jumps kind) {
    const double first = along(x, kind).size();
    return std::hypot(first, along(y, kind).size());
  };
  const auto largest = [&](const Function& function) { return vary(function, {{}}, model.time.end).size(); };
  scales.force = rod.length * size_of(rod.force.x, rod.force.y, Jumps::load);
  if (const Vec2 gravity = model.fluid.gravity(); !gravity.isZero(0)) {
    const auto less_buoyancy = [&](const Function& load, double g) {
      const Function net([&](const Arguments& at) { return load(at) - g * rod.thickness(at); }, load.uses_time());
      return survey(net, rod.length, moments, Measure::values).size();
    };
    scales.force =
        rod.length * std::hypot(less_buoyancy(rod.force.x, gravity.x()), less_buoyancy(rod.force.y, gravity.y()));
  }
  scales.force += rod.length * along(rod.follower_load, Jumps::load).size();
  scales.force += size_of(rod.gradient_force.x, rod.gradient_force.y, Jumps::stretch);
  scales.force += size_of(rod.tangential_magnetization, rod.normal_magnetization, Jumps::load) *
                  std::hypot(largest(model.magnetic_field.x), largest(model.magnetic_field.y));
  for (const PointLoadSettings& load : rod.point_loads) {
    // The shape functions take a point load exactly, so it needs no warning, only a node.
    const Features::Jump jump{load.s, 0, std::min(load.s, rod.length - load.s)};
    if (jump.span > 0) along.add(jump, load.force.is_zero() ? Jumps::load : Jumps::stretch);
  }
  return scales;
}

RodScales measure_rod(const Model& model, RodSettings& rod, const Moments& moments, double stress) {
  RodScales scales = measure_along(model, rod, moments);
  const auto in_time = [&](const Function& function, const std::vector<Arguments>& places = {{}}) {
    const Variation variation = vary(function, places, model.time.end);
    scales.frequency = std::max(scales.frequency, variation.frequency());
    return variation;
  };
  const auto size_of = [&](const VectorFunction& pair) {
    return std::hypot(in_time(pair.x).size(), in_time(pair.y).size());
  };
  for (const Function* function : rod.functions_of_s_and_t()) {
    if (function->uses_time()) in_time(*function, places_along(rod));
  }
  size_of(model.magnetic_field);

  scales.force += rod.length * stress;
  const auto add_point_load = [&](const VectorFunction& force, const Function& moment) {
    scales.force += size_of(force);
    scales.curvature = std::max(scales.curvature, in_time(moment).size() / scales.least_bending);
  };
  for (const PointLoadSettings& load : rod.point_loads) add_point_load(load.force, load.moment);
  const double resistance = model.resistance(rod.length);
  for (const EndSettings& end : rod.ends) {
    add_point_load(end.force, end.moment);
    scales.force += in_time(end.follower_force).size();
    if (end.driven_position)
      scales.force +=
          resistance * std::hypot(in_time(end.driven_position->x).rate, in_time(end.driven_position->y).rate);
    if (end.driven_angle_degrees)
      scales.force += resistance * rod.length / 4 * degree * in_time(*end.driven_angle_degrees).rate;
  }
  return scales;
}

}  // namespace

std::vector<RodScales> measure_scales(Model& model) {
  const Moments moments{std::clamp(moments_in_all / std::max(length_of(model.rods), 1), least_moments, most_moments),
                        model.time.end};
  const double stress = driven_stress(model);
  std::vector<RodScales> scales;
  scales.reserve(model.rods.size());
  for (RodSettings& rod : model.rods) scales.push_back(measure_rod(model, rod, moments, stress));
  return scales;
}

}  // namespace rodfsi
