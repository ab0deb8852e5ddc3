#include <algorithm>

#include "case/checks/checks.h"
#include "geometry/free_motions.h"

namespace rodfsi {
namespace {

/// The sums below are good to about a tenth of this share of the forces. The run finds what is less, or comes later.
constexpr double least_imbalance = 0.01;
constexpr int points_in_fluid = 20'000;
constexpr int parts_of_loop = 2'000;
constexpr int moments = 12;

/// The power of some forces along a motion, and what it would be if none opposed another.
struct Power {
  double net = 0;
  double gross = 0;

  void add(const Vec2& force, const Vec2& velocity) {
    net += force.dot(velocity);
    gross += force.norm() * velocity.norm();
  }
};

void add_pressures(const Domain& domain, const RigidMotion& motion, Instant t, Power& power) {
  struct Push {
    Vec2 place;
    Vec2 inward;
    double pressure;
  };
  std::vector<Push> pushes;
  double level = infinity;
  for (const Loop& loop : domain.loops) {
    for (int k = 0; k < length_of(loop.points()); ++k) {
      const Boundary& boundary = domain.boundaries[loop.boundary_of(k)];
      const Segment side = loop.segment(k);
      const int parts = boundary.is_open() ? round_up(parts_of_loop * side.length() / loop.length()) : 0;
      for (int part = 0; part < parts; ++part) {
        const Vec2 place = side.at((part + 0.5) / parts);
        pushes.push_back({place, perp(side.to - side.from) / parts, boundary.pressure.peek(Arguments::at(place, t))});
        level = std::min(level, pushes.back().pressure);
      }
    }
  }
  for (const Push& push : pushes) power.add((push.pressure - level) * push.inward, motion.at(push.place));
}

void add_body(const Model& model, const PlanarBody& body, const Vector& q, const RigidMotion& motion, Instant t,
              Power& power) {
  Vector against = Vector::Zero(q.size());
  // The body force is missing where the body is.
  const Vec2 buoyancy = -model.fluid.body_force.peek(Arguments::at(body.center(q), t));
  const Stage stage{.step = {.first = t}};
  body.forces_in({model.magnetic_field, buoyancy}, stage)->add_loads(q, against);
  for (int k = 0; k <= body.elements(); ++k) {
    power.add(-against.segment<2>(body.node(k)), motion.at(q.segment<2>(body.node(k))));
    power.add(-against.segment<2>(body.node(k) + 2), motion.spin * perp(q.segment<2>(body.node(k) + 2)));
  }
}

}  // namespace

bool drives_free_motion(const Model& model, const Scene& scene) {
  const std::vector<RigidMotion> motions = free_motions(scene, scene.initial);
  if (motions.empty()) return false;
  const std::vector<Arguments> places =
      places_in_fluid(model.domain, model.fluid.body_force.is_zero() ? 0 : points_in_fluid);
  const double area = model.domain.area();

  for (int n = 0; n < (model.signals.empty() ? 1 : moments); ++n) {
    const Instant t = Instant::estimated(scattered(n) * model.time.end);
    for (const RigidMotion& motion : motions) {
      Power power;
      add_pressures(model.domain, motion, t, power);
      for (Arguments at : places) {
        at.t = t;
        power.add(area / length_of(places) * model.fluid.body_force.peek(at), motion.at({at.x, at.y}));
      }
      for (const auto& body : model.planar_bodies) add_body(model, *body, scene.initial, motion, t, power);
      if (std::abs(power.net) > least_imbalance * power.gross) return true;
    }
  }
  return false;
}

}  // namespace rodfsi
