#include "stepping/checks.h"

#include <fmt/core.h>

#include <algorithm>

namespace rodfsi {
namespace {

constexpr int swings_of_an_instability = 6;
constexpr double touch_per_thickness = 0.01;
constexpr double exit_per_thickness = 0.25;
constexpr double most_turn_lag = 0.7;  // radians
constexpr double most_turn_lag_in_parts = 0.1;
constexpr double most_stretch_lag = 0.5;  // the logarithm of the ratio
constexpr double most_far_flow = 0.02;    // of the usual speed
constexpr double most_net_force = 1e-3;   // of the sum of the forces' sizes

}  // namespace

const Body& fastest_body(const Bodies& bodies, const Vector& velocity) {
  const auto speed = [&](const Body& body) {
    return velocity.segment(body.first_coordinate(), body.coordinates()).norm();
  };
  return **std::max_element(bodies.begin(), bodies.end(),
                            [&](const auto& a, const auto& b) { return speed(*a) < speed(*b); });
}

void StabilityWatch::require_stable(const Bodies& bodies, const Solution& solution, double dt, const State& state) {
  if (bodies.empty()) return;
  const Vector& velocity = solution.motion.velocity;
  Vector swing = velocity;
  if (state.velocities.size() >= 2) {
    swing -= state.velocities[0];
    const Vector last_swing = state.velocities[0] - state.velocities[1];
    const bool grows_back =
        swing.dot(last_swing) < -last_swing.squaredNorm() && dt * relative_distance(bodies, swing) > 1e-9;
    growing_swings_ = grows_back ? growing_swings_ + 1 : 0;
  }
  // Stiffness over resistance along the velocity is a lower bound of the fastest rate, and dt times that must be
  // below 2.
  const bool too_stiff =
      solution.stiffness_power > 2 * solution.medium.dissipation && dt * relative_distance(bodies, velocity) > 1e-9;
  if (!too_stiff && growing_swings_ < swings_of_an_instability) return;
  throw Failure(fmt::format("the explicit scheme is unstable for {}", fastest_body(bodies, swing).title()),
                fmt::format("lower 'time.step' from {:.6g}, or choose 'time.scheme: semi-implicit' or 'bdf2'", dt));
}

void require_close(Scheme scheme, bool in_parts, const Vector& geometry, const Vector& q) {
  double stretch = 0;
  for (Eigen::Index k = 2; k < q.size(); k += node_coordinates)
    stretch = std::max(stretch, std::abs(std::log(q.segment<2>(k).norm() / geometry.segment<2>(k).norm())));
  // The paper's schemes take any turn as it comes.
  if (stretch > most_stretch_lag ||
      (scheme == Scheme::bdf2 && largest_turn(q - geometry) > (in_parts ? most_turn_lag_in_parts : most_turn_lag)))
    throw StepFailure("a rod moves too far in one step", "lower 'time.step'");
}

void require_clear_path(const Structure& structure, const Vector& from, const Vector& to) {
  const Surfaces& surfaces = structure.surfaces;
  if (const auto pair =
          surfaces.obstruction(surfaces.positions(from), surfaces.positions(to), Surfaces::Sides::solid_and_open)) {
    throw Collision(surfaces.title(*pair) + " collide", "raise 'contact.force' or 'contact.gap'");
  }
}

std::optional<Surfaces::Pair> at_open_side(const Structure& structure, const Surfaces::Points& points) {
  return structure.surfaces.near_open_side(points, exit_per_thickness * structure.scene.least_thickness());
}

std::optional<Failure> dead_end(const Structure& structure, const Surfaces::Points& points,
                                const std::optional<Surfaces::Pair>& closest) {
  const Scene& scene = structure.scene;
  const Surfaces& surfaces = structure.surfaces;
  if (const auto exit = at_open_side(structure, points)) {
    return Failure(fmt::format("{} reached the open side '{}'", scene.title(surfaces.vertices()[exit->vertex].body, -1),
                               scene.domain.boundaries[surfaces.vertices()[exit->segment].boundary].name),
                   "it cannot leave the fluid, so enlarge 'domain', lower 'time.end', or end the run by 'time.until'");
  }
  if (!structure.contact.enabled && closest && closest->distance < touch_per_thickness * scene.least_thickness()) {
    return Failure(surfaces.title(*closest) + " touch", "remove 'contact: off' to let them push each other");
  }
  return std::nullopt;
}

std::optional<std::string> instability_warning(const Model& model, const Solution& solution, double dt) {
  const Bodies& bodies = model.bodies;
  const Vector& velocity = solution.motion.velocity;
  if (solution.stiffness_power >= -solution.medium.dissipation || dt * relative_distance(bodies, velocity) < 1e-10)
    return std::nullopt;
  // Adaptive steps have grown this long only because such a motion died out.
  if (model.time.is_adaptive() && fastest_body(bodies, velocity).has_follower_forces()) return std::nullopt;
  return fmt::format(
      "{} is unstable, as in buckling, but a step of {:.3g} is too long to let it move, so the results are "
      "wrong from here on; remove 'time.step', or lower it or 'time.max_step' a great deal",
      fastest_body(bodies, velocity).title(), dt);
}

std::optional<std::string> false_flow_warning(const MediumReport& medium) {
  if (!medium.has_false_flow) return std::nullopt;
  return "the mesh cannot resolve 'fluid.body_force', so much of the flow is an error; leave out the part of the force "
         "that a pressure balances, such as the weight of level layers, or raise 'mesh.refinement'";
}

std::optional<std::string> far_flow_warning(const MediumReport& medium, const Scene& scene, const FluidSettings& fluid,
                                            double end_time) {
  if (medium.far_flow < most_far_flow) return std::nullopt;
  const double speed = std::sqrt(medium.dissipation / fluid.viscosity);
  if (end_time > 0 && speed * end_time < 1e-7 * scene.greatest_size()) return std::nullopt;
  return fmt::format(
      "a support or an obstacle would put a net force on the whole plane, for which there is no flow that dies out; "
      "this run lets the fluid far away drift so that it takes none, which no real vessel does; {}",
      net_force_remedy);
}

void require_no_net_force(const Model& model, const Scene& scene, const Vector& loads) {
  if (!model.medium.is_meshed || scene.domain.extent != Extent::plane || scene.domain.is_porous() ||
      scene.is_held_in_plane())
    return;
  Vec2 net = Vec2::Zero();
  double gross = 0;
  for (const auto& body : model.bodies) {
    gross += body->area() * model.fluid.gravity().norm();
    for (int k = 0; k <= body->elements(); ++k) {
      net += loads.segment<2>(body->node(k));
      gross += loads.segment<2>(body->node(k)).norm();
    }
  }
  if (net.norm() <= most_net_force * gross) return;
  throw Failure(
      fmt::format("the loads add up to the net force [{:.4g}, {:.4g}], for which the whole plane has no Stokes flow",
                  net.x(), net.y()),
      net_force_remedy);
}

Failure unheld_fluid() {
  return {"nothing holds the fluid in place against the net force or torque on it, so the flow has no solution",
          "make one of 'domain.boundaries' a wall or give it a velocity, or balance the forces"};
}

}  // namespace rodfsi
