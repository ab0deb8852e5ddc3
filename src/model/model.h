#pragma once

#include "geometry/contact/barrier.h"
#include "media/transported_field.h"
#include "spatial/contact/hulls.h"
#include "stepping/settings.h"

namespace rodfsi {

/// A function of place that a point of a body feels as it moves.
struct PathSignal {
  Function function;
  int body;
  double s;
  bool is_force;  ///< or else a flow, or a variable's rate
};

/// What only a case in space has.
struct SpatialParts {
  SpatialBodies bodies;
  Hulls::Roots roots;
  std::vector<PointSet> tracers;
};

/// Everything that determines the results of a case.
struct Model : RunSettings {
  int dimensions = 2;
  Domain domain;  ///< in space only its extent counts
  NodalBodies bodies;
  PlanarBodies planar_bodies;  ///< the same, and empty in space
  SpatialParts space;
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

  [[nodiscard]] bool is_spatial() const { return dimensions == 3; }
  [[nodiscard]] bool has_wall() const { return domain.extent == Extent::half_plane; }
  void set_bodies(PlanarBodies planar) {
    bodies.assign(planar.begin(), planar.end());
    planar_bodies = std::move(planar);
  }
};

}  // namespace rodfsi
