#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coupling/local_medium.h"
#include "coupling/solver.h"
#include "mesh/settings.h"

namespace rodfsi {

/// `forward` is the explicit scheme.
enum class Scheme { bdf, bdf2, forward, semi_implicit, pseudo_implicit, undecided };

struct TimeSettings {
  double end = 0;
  Scheme scheme = Scheme::undecided;
  double step = 0;       ///< the constant step, or the first adaptive one; 0 to choose that
  double tolerance = 0;  ///< 0 for constant steps
  double max_step = 0;

  [[nodiscard]] bool is_adaptive() const { return tolerance > 0; }
  [[nodiscard]] bool is_multistep() const { return scheme == Scheme::bdf || scheme == Scheme::bdf2; }
};

struct Probe {
  std::string name;
  Vec2 position = Vec2::Zero();
};

/// Everything that determines a simulation's results.
struct Model {
  Domain domain;
  FluidSettings fluid;
  std::optional<double> friction;
  std::optional<DragCoefficients> drag;
  VectorFunction magnetic_field;
  std::vector<RodSettings> rods;
  ContactSettings contact;
  MeshSettings mesh;
  TimeSettings time;
  SolverSettings solver;
  std::vector<Probe> probes;

  [[nodiscard]] bool has_flow() const { return !friction && !drag; }

  /// About the force per velocity on a rod of this length that moves sideways.
  [[nodiscard]] double resistance(double length) const {
    return drag ? drag->normal * length : 2 * friction.value_or(0) * length + 5 * fluid.viscosity;
  }

  [[nodiscard]] bool is_steady() const { return time.end == 0; }
};

}  // namespace rodfsi
