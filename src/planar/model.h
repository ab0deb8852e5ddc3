#pragma once

#include "geometry/contact/barrier.h"
#include "media/transported_field.h"
#include "stepping/settings.h"

namespace rodfsi {

/// A function of x and y that a point of a body feels as it moves.
struct PathSignal {
  Function function;
  int body;
  double s;
  bool is_force;  ///< or else a flow, or a variable's rate
};

/// Everything that determines the results of a planar case.
struct Model : RunSettings {
  Domain domain;
  PlanarBodies bodies;
  MediumChoice medium;
  FluidSettings fluid;
  VectorFunction magnetic_field;
  std::vector<MakeField> fields;
  std::vector<Probe> probes;
  std::vector<PathSignal> paths;
  /// A field, a force or a flow makes it matter which way a free body points.
  bool has_preferred_direction = false;
  ContactSettings contact;
  MeshSettings mesh;
};

}  // namespace rodfsi
