#pragma once

#include <vector>

#include "geometry/domain.h"
#include "geometry/scene.h"
#include "mesh/mesh.h"
#include "mesh/settings.h"
#include "mesh/sizing/size_field.h"

namespace rodfsi {

/// The nodes on the fluid's boundary, as a mesh without triangles, and the sizes that the inside is to have.
struct MeshedBoundary {
  Mesh mesh;
  SizeField sizes;
  std::vector<Vec2> spans;  ///< of each contour: how far it ends from its start, until the fluid is cut open
};

/// Spaces nodes by `near` on bodies and obstacles, and closer on bends, at sharp corners in narrow gaps, and where
/// `extra` asks for it. A curved edge is short enough for the layers that will lie along it.
[[nodiscard]] MeshedBoundary mesh_boundary(const Scene& scene, const Loop& outer, const Vector& q,
                                           const MeshSettings& settings, const MeshNeeds& needs,
                                           const std::vector<SizeSource>& extra,
                                           const SizeField* thicknesses = nullptr);

/// Where the domain itself asks for small cells: at corners where the flow is singular, and along velocity profiles.
[[nodiscard]] std::vector<SizeSource> fixed_size_sources(const Domain& domain, const MeshSettings& settings,
                                                         const MeshNeeds& needs);

/// Whether two sides with different velocities meet, which makes the dissipation infinite.
[[nodiscard]] bool has_velocity_jump(const Domain& domain, Instant end_time);

}  // namespace rodfsi
