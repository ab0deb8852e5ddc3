#include "case/completion/scales.h"

#include <algorithm>

#include "body/rod/shape/ellipse.h"
#include "body/rod/shape/features.h"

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
      const auto at = [&](double later) {
        return function.peek({.s = place.s, .t = Instant::estimated(scattered(n) * end_time + later)});
      };
      const double here = at(0);
      result.least = std::min(result.least, here);
      result.greatest = std::max(result.greatest, here);
      // A jump can spoil only one of the two sides.
      if (n > 0) result.rate = std::max(result.rate, std::min(std::abs(here - at(-dt)), std::abs(at(dt) - here)) / dt);
    }
  }
  return result;
}

double speed_of(const VectorFunction& position, double end_time) {
  const auto rate = [&](const Function& part) { return vary(part, {{}}, end_time).rate; };
  return std::hypot(std::hypot(rate(position.x), rate(position.y)), rate(position.z));
}

double largest_on(const Function& function, std::vector<Arguments> where, double end_time) {
  double largest = 0;
  for (int n = 0; n < (function.uses_time() ? times : 1); ++n) {
    for (Arguments& at : where) {
      at.t = Instant::estimated(scattered(n) * end_time);
      largest = std::max(largest, std::abs(function.peek(at)));
    }
  }
  return largest;
}

/// A typical force per length that an ambient flow puts on something of this size there.
double ambient_stress(const Model& model, const Vec3& place, double size, bool is_free) {
  const VectorFunction& ambient = model.fluid.ambient;
  double speed = 0;
  for (int n = 0; n < (ambient.uses_time() ? times : 1) && !ambient.is_zero(); ++n) {
    const auto at = [&](const Vec3& point) {
      return ambient.peek_in_space(Arguments::in_space(point, Instant::estimated(scattered(n) * model.time.end)));
    };
    for (int axis = 0; axis < model.dimensions; ++axis)
      speed = std::max(speed, (at(place + size / 2 * Vec3::Unit(axis)) - (is_free ? at(place) : Vec3::Zero())).norm());
  }
  return model.medium.resistance(size) * speed / size / (is_free ? 4 : 1);
}

double ambient_frequency(const Model& model, const Vec2& place) {
  const auto along = [&](const Function& part) {
    const auto there = [&](const Arguments& at) { return part(Arguments::at(place, at.t)); };
    return part.uses_time() ? vary({there, true}, {{}}, model.time.end).frequency() : 0;
  };
  return std::max({along(model.fluid.ambient.x), along(model.fluid.ambient.y), along(model.fluid.ambient.z)});
}

/// A typical viscous stress in the flow that the boundaries and the body force drive.
double driven_stress(const Model& model) {
  if (!model.medium.is_meshed) return 0;
  const Domain& domain = model.domain;
  const double end = model.time.end;
  const VectorFunction& body_force = model.fluid.body_force;
  double stress = pressure_difference(domain, model.fluid.gravity(), model.estimated_end()) * domain.width() /
                  (4 * domain.diameter());
  for (int k = 0; k < length_of(domain.boundaries); ++k) {
    const Boundary& boundary = domain.boundaries[k];
    if (boundary.velocity.is_zero()) continue;
    const std::vector<Arguments> where = places_on_boundary(domain, k, 16);
    const double speed =
        std::hypot(largest_on(boundary.velocity.x, where, end), largest_on(boundary.velocity.y, where, end));
    const double shear_rate = 8 * speed / domain.width();
    stress =
        std::max(stress, (model.fluid.law ? model.fluid.law(shear_rate).value : model.fluid.viscosity) * shear_rate);
  }
  if (body_force.is_constant())
    return std::max(stress, domain.lattice.along(model.fluid.gravity()).norm() * domain.width() / 2);
  const std::vector<Arguments> where = places_in_fluid(domain, 32);
  const double force = std::hypot(largest_on(body_force.x, where, end), largest_on(body_force.y, where, end));
  return std::max(stress, force * domain.width() / (domain.is_closed() && !domain.is_periodic() ? 50 : 4));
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
  FeatureFinder(const RodSettings& rod, const SampleTimes& moments, RodScales& scales)
      : rod_(rod), moments_(moments), scales_(scales) {}

  Profile operator()(const Function& function, Jumps kind, Measure measure = Measure::values) const {
    for (const Function::Formula& shape : function.dormant())
      (*this)({shape, function.uses_time(), {}, function.timings()}, kind);
    Profile profile = survey(function, rod_.length, moments_, measure);
    scales_.wavenumber = std::max(scales_.wavenumber, profile.wavenumber);
    scales_.features.jumps_travel = scales_.features.jumps_travel || profile.features.jumps_travel;
    if (profile.features.too_narrow) scales_.features.too_narrow = profile.features.too_narrow;
    std::vector<Features::Stretch>& stretches = scales_.features.stretches;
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
    scales_.features.jumps.push_back(jump);
    if (kind == Jumps::stretch) scales_.features.stretches.push_back({jump.s, jump.s, jump.span / elements_per_span});
  }

 private:
  static constexpr double elements_on_hinge = 6;
  static constexpr double elements_per_span = 50;

  const RodSettings& rod_;
  const SampleTimes& moments_;
  RodScales& scales_;
};

/// What the loads add up to if each has the size that `size_of` gives it.
template <class Size>
LoadTerms sum_of(const std::vector<Load>& loads, const Size& size_of) {
  LoadTerms sum;
  for (const Load& load : loads) sum.add(size_of(load), load.unit);
  return sum;
}

/// The size of the force per length along one axis, less the buoyancy.
double net_weight(const RodSettings& rod, int axis, double gravity, const SampleTimes& moments) {
  std::vector<Load> forces = rod.loads;
  std::erase_if(forces, [&](const Load& load) { return load.unit.force[axis] == 0; });
  const auto net = [&](const Arguments& at) {
    return sum_of(forces, [&](const Load& load) { return load.size(at); }).force[axis] - gravity * rod.thickness(at);
  };
  const bool uses_time =
      std::any_of(forces.begin(), forces.end(), [](const Load& load) { return load.size.uses_time(); });
  return survey(Function(net, uses_time), rod.length, moments, Measure::values).size();
}

/// As it is while the rod is still at rest.
void measure_feedback(const RodSettings& rod, const FeatureFinder& along, double field, RodScales& scales) {
  for (const RodVariable& variable : rod.feedback.variables) {
    along(variable.initial, Jumps::load);
    along(at_rest(variable.rate, rod), Jumps::load);
  }
  for (const Response& response : rod.feedback.responses) {
    const Function size = at_rest(response.size, rod);
    LoadTerms terms;
    if (response.s) {
      terms.add(size.peek({*response.s}), response.unit);
      scales.force += terms.force_at_point();
    } else if (response.kind == Response::Kind::load) {
      terms.add(along(size, Jumps::load).size(), response.unit);
      scales.force += terms.force_along(rod.length, field);
    } else if (response.kind != Response::Kind::elongation) {
      scales.curvature += along(size, Jumps::bend).size();
    } else {
      along(size, Jumps::stretch);
    }
  }
}

/// Everything that depends on s. `field` is the size of the magnetic one.
RodScales measure_along(const Model& model, const RodSettings& rod, const SampleTimes& moments, double field) {
  RodScales scales;
  const FeatureFinder along(rod, moments, scales);
  const auto size_of = [&](const Function& twist, const Function& lateral, const Function& curvature) {
    const auto one = [&](const Function& strain) { return strain.is_zero() ? 0 : along(strain, Jumps::bend).size(); };
    const double in_plane = one(curvature);
    return std::hypot(in_plane, std::hypot(one(lateral), one(twist)));
  };
  const double spontaneous = size_of(rod.twist.spontaneous, rod.lateral.spontaneous, rod.spontaneous_curvature);
  along(rod.spontaneous_elongation, Jumps::stretch);
  scales.forcing_wavenumber = scales.wavenumber;
  scales.curvature = spontaneous + size_of(rod.twist.reference, rod.lateral.reference, rod.reference_curvature);
  scales.curvature = std::max(scales.curvature, size_of(rod.twist.initial.value_or(0), rod.lateral.initial.value_or(0),
                                                        rod.initial_curvature.value_or(0)));
  if (!rod.has_prescribed_shape) {
    const Profile bending = along(rod.bending_stiffness, Jumps::bend, Measure::ratios);
    scales.least_bending = bending.least;
    scales.greatest_bending = bending.greatest;
    if (model.is_spatial()) {
      scales.least_bending = std::min(bending.least, along(rod.lateral.stiffness, Jumps::bend, Measure::ratios).least);
      along(rod.twist.stiffness, Jumps::bend, Measure::ratios);
    }
    scales.greatest_axial = along(rod.axial_stiffness, Jumps::stretch, Measure::ratios).greatest;
  }
  const Profile thickness = along(rod.thickness, Jumps::load, Measure::ratios);
  scales.least_thickness = thickness.least;
  for (const Features::Jump& step : thickness.features.jumps) scales.thickness_steps.push_back(step.s);

  LoadTerms sizes = sum_of(rod.loads, [&](const Load& load) {
    return along(load.size, load.unit.gradient_force.isZero(0) ? Jumps::load : Jumps::stretch).size();
  });
  if (const Vec2 gravity = model.fluid.gravity(); !gravity.isZero(0))
    sizes.force = {net_weight(rod, 0, gravity.x(), moments), net_weight(rod, 1, gravity.y(), moments), 0};
  scales.force = sizes.force_along(rod.length, field);
  measure_feedback(rod, along, field, scales);

  for (const PointLoadSettings& point : rod.point_loads) {
    // The shape functions take a point load exactly, so it needs no warning, only a node.
    const Features::Jump jump{point.s, 0, std::min(point.s, rod.length - point.s)};
    const auto is_moment = [](const Load& load) { return !load.unit.moment.isZero(0); };
    if (jump.span > 0)
      along.add(jump, std::all_of(point.loads.begin(), point.loads.end(), is_moment) ? Jumps::load : Jumps::stretch);
  }
  return scales;
}

RodScales measure_rod(const Model& model, const ParsedRod& parsed, const SampleTimes& moments, double stress) {
  const RodSettings& rod = parsed.settings;
  const auto in_time = [&](const Function& function) { return vary(function, {{}}, model.time.end); };
  const Variation field_x = in_time(model.magnetic_field.x);
  const Variation field_y = in_time(model.magnetic_field.y);
  const Variation field_z = in_time(model.magnetic_field.z);
  RodScales scales =
      measure_along(model, rod, moments, std::hypot(std::hypot(field_x.size(), field_y.size()), field_z.size()));

  scales.frequency = std::max({field_x.frequency(), field_y.frequency(), field_z.frequency()});
  for (const FunctionOfTime& found : parsed.functions_of_time) {
    const Variation variation = vary(found.function, places_of(found, rod.length, scales.features), model.time.end);
    scales.frequency = std::max(scales.frequency, variation.frequency());
  }

  scales.frequency = std::max(scales.frequency, ambient_frequency(model, rod.position + Vec2(0.3, 0.4) * rod.length));
  if (rod.ring) scales.curvature = std::max(scales.curvature, Ellipse{*rod.ring}.tightest_bend());

  const double size = rod.ring ? 2 * rod.ring->maxCoeff() : rod.length;
  scales.force += size * (stress + ambient_stress(model, rod.origin(), size, rod.is_free()));
  const auto add_point_loads = [&](const std::vector<Load>& loads) {
    const LoadTerms sizes = sum_of(loads, [&](const Load& load) { return in_time(load.size).size(); });
    scales.force += sizes.force_at_point();
    scales.curvature = std::max(scales.curvature, sizes.moment.hypotNorm() / scales.least_bending);
  };
  for (const PointLoadSettings& point : rod.point_loads) add_point_loads(point.loads);
  const double resistance = model.medium.resistance(rod.length);
  for (const EndSettings& end : rod.ends) {
    add_point_loads(end.loads);
    if (end.driven_position) scales.force += resistance * speed_of(*end.driven_position, model.time.end);
    if (end.driven_angle_degrees)
      scales.force += resistance * rod.length / 4 * degree * in_time(*end.driven_angle_degrees).rate;
    if (!end.motor) continue;
    // A bent rod sweeps a wider circle than a straight one.
    const double drive = in_time(end.motor->drive).size();
    const double lever = scales.least_thickness + rod.length * std::min(scales.curvature * rod.length, 1.0) / 10;
    scales.force += end.motor->sets_torque ? drive / rod.length : resistance * drive * lever;
    if (end.motor->sets_torque) scales.curvature = std::max(scales.curvature, drive / scales.least_bending);
  }
  return scales;
}

RigidScales measure_rigid(const Model& model, const ParsedBody& parsed, double stress) {
  const RigidSettings& body = parsed.settings;
  const double size = body.rim->length() / pi;
  const auto in_time = [&](const Function& function) { return vary(function, {{}}, model.time.end); };
  const auto size_of = [&](const VectorFunction& pair) {
    return std::hypot(std::hypot(in_time(pair.x).size(), in_time(pair.y).size()), in_time(pair.z).size());
  };
  RigidScales scales{.frequency = ambient_frequency(model, body.position + Vec2(0.3, 0.4) * size)};
  for (const FunctionOfTime& found : parsed.functions_of_time)
    scales.frequency =
        std::max(scales.frequency, vary(found.function, places_around(found, body), model.time.end).frequency());

  double speed = vary(body.slip, places_around({body.slip, true}, body), model.time.end).size();
  if (body.driven_position) speed += speed_of(*body.driven_position, model.time.end);
  if (body.driven_angle_degrees) speed += size / 2 * degree * in_time(*body.driven_angle_degrees).rate;
  const double moment = size_of(body.moment) + body.magnetization.norm() * size_of(model.magnetic_field);
  const Vec2 lift = signed_area(body.rim->points()) * model.fluid.gravity();
  const double force =
      body.force.is_constant()
          ? (body.force.in_space({}) + with_z(lift)).norm()
          : size_of(body.force.read_at([&](const Vec2& /*any*/) { return Vec2(body.position + Vec2(size, size)); })) +
                lift.norm();
  scales.force = force + 2 * moment / size + model.medium.resistance(size) * speed +
                 size * (stress + ambient_stress(model, body.origin(), size, body.is_free));
  return scales;
}

}  // namespace

std::vector<Arguments> places_around(const FunctionOfTime& found, const RigidSettings& body) {
  std::vector<Arguments> places(found.has_places ? 12 : 1,
                                Arguments::at(body.position + body.rim->length() * Vec2(0.06, 0.08)));
  for (int k = 1; k < length_of(places); ++k) places[k].s = pi * (2 * scattered(k) - 1);
  return places;
}

std::vector<RigidScales> measure_rigid_scales(const ParsedCase& parsed) {
  const double stress = parsed.bodies.empty() ? 0 : driven_stress(parsed.model);
  std::vector<RigidScales> scales;
  scales.reserve(parsed.bodies.size());
  for (const ParsedBody& body : parsed.bodies) scales.push_back(measure_rigid(parsed.model, body, stress));
  return scales;
}

std::vector<Arguments> places_of(const FunctionOfTime& found, double length, const Features& features) {
  if (!found.has_places) return std::vector<Arguments>(1);
  constexpr int most_on_features = 48;
  std::vector<Arguments> places;
  for (int k = 1; k <= 8; ++k) places.push_back({.s = scattered(k) * length});
  const std::vector<Features::Stretch>& stretches = features.stretches;
  for (int k = 0; k < length_of(stretches); k += 1 + length_of(stretches) / most_on_features) {
    if (stretches[k].to > stretches[k].from) places.push_back({.s = (stretches[k].from + stretches[k].to) / 2});
  }
  return places;
}

std::vector<RodScales> measure_scales(const ParsedCase& parsed, const std::vector<RigidScales>& of_hosts) {
  const SampleTimes moments{
      std::clamp(moments_in_all / std::max(length_of(parsed.rods), 1), least_moments, most_moments),
      parsed.model.time.end};
  const double stress = driven_stress(parsed.model);
  std::vector<RodScales> scales;
  scales.reserve(parsed.rods.size());
  for (const ParsedRod& rod : parsed.rods) {
    RodScales& own = scales.emplace_back(measure_rod(parsed.model, rod, moments, stress));
    for (const EndSettings& end : rod.settings.ends) {
      if (!end.host) continue;
      const RigidScales& host = of_hosts[end.host->body - length_of(parsed.rods)];
      own.force += host.force;
      own.frequency = std::max(own.frequency, host.frequency);
    }
  }
  return scales;
}

}  // namespace rodfsi
