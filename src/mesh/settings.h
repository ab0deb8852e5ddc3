#pragma once

#include <memory>

#include "core/time/variable_history.h"
#include "core/types.h"

namespace rodfsi {

class ProcessPool;

enum class Remesh { when_needed, every_step };

struct MeshSettings {
  double near = 0;
  double far = 0;
  double growth = 0;
  double refinement = 1;
  double tolerance = 0;  ///< of the estimated error; 0 if the mesh does not follow the flow
  double stretch = 1;    ///< of all cells, across a plain channel that repeats in one direction
  Remesh remesh = Remesh::when_needed;
  std::shared_ptr<ProcessPool> workers;  ///< if there are any, Gmsh works in those, and leaves this process as it was

  static constexpr double usual_tolerance = 2e-3;
  /// By which the cells that follow a formula or a field are smaller than by default.
  [[nodiscard]] double fineness() const {
    return refinement * (tolerance > 0 ? std::pow(usual_tolerance / tolerance, 0.25) : 1);
  }
};

/// What the flow asks of the mesh, besides the settings.
struct MeshNeeds {
  bool curved = true;  ///< boundary edges are parabolas
  Instant end_time;
  Vec2 gravity = Vec2::Zero();
};

}  // namespace rodfsi
