#pragma once

#include <optional>
#include <string>
#include <vector>

#include "coupling/local_medium.h"
#include "coupling/solver.h"
#include "mesh/settings.h"

namespace rodfsi {

enum class Scheme { bdf2, forward, semi_implicit, pseudo_implicit };  ///< `forward` is the explicit scheme

struct TimeSettings {
  double end = 0;
  Scheme scheme = Scheme::bdf2;
  double step = 0;       ///< the constant step, or the first adaptive one; 0 to choose that
  double tolerance = 0;  ///< 0 for constant steps
  double max_step = 0;

  [[nodiscard]] bool is_adaptive() const { return tolerance > 0; }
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
  [[nodiscard]] bool is_steady() const { return time.end == 0; }
};

}  // namespace rodfsi
