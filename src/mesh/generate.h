#pragma once

#include "geometry/scene.h"
#include "mesh/mesh.h"
#include "mesh/settings.h"
#include "mesh/sizing/size_field.h"

namespace rodfsi {

/// Meshes the fluid around the bodies at q with Gmsh.
[[nodiscard]] Mesh generate_mesh(const Scene& scene, const Vector& q, const MeshSettings& settings,
                                 const MeshNeeds& needs, SizeSources extra = {});

/// Throws a Failure if Gmsh's rounding would spoil the cells on the bodies.
void require_within_precision(const Scene& scene, const Vector& q, const MeshSettings& settings);

/// The sizes that such a mesh has without extra sources.
[[nodiscard]] SizeField usual_sizes(const Scene& scene, const Vector& q, const MeshSettings& settings,
                                    const MeshNeeds& needs);

/// About how many triangles that would give around bodies of this total length, without making them.
[[nodiscard]] double estimate_triangles(const Domain& domain, double body_length, const MeshSettings& settings);

}  // namespace rodfsi
