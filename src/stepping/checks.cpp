#include "stepping/checks.h"

#include <fmt/core.h>

#include <algorithm>

#include "rod/frame.h"

namespace rodfsi {
namespace {

constexpr int swings_of_an_instability = 6;
constexpr double least_stretch = 0.05;
constexpr double touch_per_thickness = 0.01;
constexpr double exit_per_thickness = 0.25;
constexpr double most_turn_lag = 0.7;  // radians
constexpr double most_turn_lag_in_parts = 0.1;
constexpr double most_stretch_lag = 0.5;  // the logarithm of the ratio
constexpr double least_squeeze = 1e-3;

}  // namespace

const Rod& fastest_rod(const Scene& scene, const Vector& velocity) {
  const auto speed = [&](const Rod& rod) { return velocity.segment(rod.first_coordinate(), rod.coordinates()).norm(); };
  return *std::max_element(scene.rods.begin(), scene.rods.end(),
                           [&](const Rod& a, const Rod& b) { return speed(a) < speed(b); });
}

void require_stable(const Scene& scene, const Solution& solution, double dt, State& state) {
  if (scene.rods.empty()) return;
  const Vector& velocity = solution.motion.velocity;
  Vector swing = velocity;
  if (state.velocities.size() >= 2) {
    swing -= state.velocities[0];
    const Vector last_swing = state.velocities[0] - state.velocities[1];
    const bool grows_back =
        swing.dot(last_swing) < -last_swing.squaredNorm() && dt * relative_distance(scene.rods, swing) > 1e-9;
    state.growing_swings = grows_back ? state.growing_swings + 1 : 0;
  }
  // Stiffness over resistance along the velocity is a lower bound of the fastest rate, and dt times that must be
  // below 2.
  const bool too_stiff =
      solution.stiffness_power > 2 * solution.medium.dissipation && dt * relative_distance(scene.rods, velocity) > 1e-9;
  if (!too_stiff && state.growing_swings < swings_of_an_instability) return;
  throw Failure(fmt::format("the explicit scheme is unstable for rod '{}'", fastest_rod(scene, swing).name()),
                fmt::format("lower 'time.step' from {:.6g}, or choose 'time.scheme: semi-implicit' or 'bdf2'", dt));
}

void require_unfolded(const std::vector<Rod>& rods, const Vector& q) {
  constexpr int samples = 4;
  for (const Rod& rod : rods) {
    for (int k = 0; k < samples * rod.elements(); ++k) {
      const int element = k / samples;
      const double s = rod.nodes()[element] + (k % samples + 0.5) * rod.element_length(element) / samples;
      const Station at = rod.station(element, s);
      const Frame frame(at.derivative(q));
      if (!(frame.b > least_stretch)) {
        throw StepFailure(fmt::format("rod '{}' is crushed to nothing near s = {:.4g}", rod.name(), s),
                          "raise its 'stiffness.axial', or lower its loads or 'time.step'");
      }
      const double half =
          rod.settings().thickness(s) / 2 / (rod.settings().section == Section::constant_area ? frame.b : 1);
      if (std::abs(frame.turning_rate(at.second_derivative(q))) * half < 0.98 * frame.b) continue;
      throw StepFailure(
          fmt::format("rod '{}' is bent tighter than its half thickness near s = {:.4g}, so its outline folds",
                      rod.name(), s),
          "lower its 'thickness', its 'spontaneous.curvature' or its loads, or raise 'stiffness.bending'");
    }
  }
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

std::optional<Failure> dead_end(const Structure& structure, const Surfaces::Points& points,
                                const std::optional<Surfaces::Pair>& closest) {
  const Scene& scene = structure.scene;
  const Surfaces& surfaces = structure.surfaces;
  if (const auto exit = surfaces.near_open_side(points, exit_per_thickness * scene.least_thickness())) {
    return Failure(fmt::format("{} reached the open side '{}'", scene.title(surfaces.vertices()[exit->vertex].rod, -1),
                               scene.domain.boundaries[surfaces.vertices()[exit->segment].boundary].name),
                   "it cannot leave the fluid, so enlarge 'domain' or lower 'time.end'");
  }
  if (!structure.contact.enabled && closest && closest->distance < touch_per_thickness * scene.least_thickness()) {
    return Failure(surfaces.title(*closest) + " touch", "remove 'contact: off' to let them push each other");
  }
  return std::nullopt;
}

std::optional<std::string> instability_warning(const Scene& scene, const Solution& solution, double dt) {
  const Vector& velocity = solution.motion.velocity;
  if (solution.stiffness_power >= -solution.medium.dissipation || dt * relative_distance(scene.rods, velocity) < 1e-10)
    return std::nullopt;
  return fmt::format(
      "rod '{}' is unstable, as in buckling, but a step of {:.3g} is too long to let it move, so the results are "
      "wrong from here on; remove 'time.step', or lower it or 'time.max_step' a great deal",
      fastest_rod(scene, velocity).name(), dt);
}

std::optional<std::string> coarse_rod_warning(const Scene& scene, const Vector& q) {
  for (const Rod& rod : scene.rods) {
    for (int k = 0; k < rod.elements(); ++k) {
      const double turn = std::abs(angle_between(q.segment<2>(rod.node(k) + 2), q.segment<2>(rod.node(k + 1) + 2)));
      if (turn < 100 * degree) continue;
      return fmt::format(
          "one element of rod '{}' bends by {:.0f} degrees, more than it can resolve; raise its 'elements' from {}",
          rod.name(), turn / degree, rod.settings().elements);
    }
  }
  return std::nullopt;
}

std::optional<std::string> squeeze_warning(const Scene& scene, const MediumReport& medium) {
  for (int k = 0; k < length_of(medium.rod_pressures); ++k) {
    const Rod& rod = scene.rods[k];
    if (rod.settings().section != Section::constant_thickness) continue;
    double strain = 0;  // per pressure
    for (const GaussPoint& point : rod.gauss_points())
      strain += point.weight / rod.length() * point.thickness / point.axial_stiffness;
    for (const int end : both_ends) {
      // The paper's head stretches with the very end, which takes its load on a ninth of an element.
      const EndSettings& tip = rod.settings().ends[end];
      if (tip.shape != EndShape::head || tip.rigid) continue;
      const double area = end_area(rod.settings(), end).area;
      strain =
          std::max(strain, 9 * area / rod.plain_element_length() / rod.settings().axial_stiffness(end * rod.length()));
    }
    strain *= std::abs(medium.rod_pressures[k]);
    if (strain < least_squeeze) continue;
    return fmt::format(
        "the pressure of {:.4g} around rod '{}' squeezes or stretches it by {:.2g}%, so its motion depends on the "
        "pressure's level; if that is not meant, use 'section: constant-area'",
        medium.rod_pressures[k], rod.name(), 100 * strain);
  }
  return std::nullopt;
}

std::optional<std::string> false_flow_warning(const MediumReport& medium) {
  if (!medium.has_false_flow) return std::nullopt;
  return "the mesh cannot resolve 'fluid.body_force', so much of the flow is an error; leave out the part of the force "
         "that a pressure balances, such as the weight of level layers, or raise 'mesh.refinement'";
}

Failure unheld_fluid() {
  return {"nothing holds the fluid in place against the net force or torque on it, so the flow has no solution",
          "make one of 'domain.boundaries' a wall or give it a velocity, or balance the forces"};
}

}  // namespace rodfsi
