#pragma once

#include "core/archive.h"
#include "geometry/scene.h"
#include "mesh/mesh.h"

/// A mesh in a checkpoint.
namespace rodfsi {

// clang-format off
template <> struct Fields<MaterialPoint> { static auto of(auto& v) { return std::tie(v.s, v.along, v.across, v.rigid); } };
template <> struct Fields<Anchor> { static auto of(auto& v) { return std::tie(v.body, v.material); } };
template <> struct Fields<BoundaryEdge> { static auto of(auto& v) { return std::tie(v.next, v.body, v.boundary, v.start, v.middle); } };
template <> struct Fields<Mesh> { static auto of(auto& v) { return std::tie(v.born.vertices, v.born.middles, v.triangles, v.edges); } };
// clang-format on

/// Throws a DamagedCheckpoint unless the mesh is one of this scene.
void require_fit(const Mesh& mesh, const Scene& scene);

}  // namespace rodfsi
