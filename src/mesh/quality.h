#pragma once

#include "mesh/mesh.h"

namespace rodfsi {

/// 4 sqrt(3) area / sum of squared edges: 1 for an equilateral triangle, negative for a folded one.
[[nodiscard]] double triangle_quality(const Vec2& a, const Vec2& b, const Vec2& c);

/// The same for a cell's worst corner, where a curved edge leaves along its tangent instead of its chord.
[[nodiscard]] double cell_quality(const Mesh& mesh, const MeshShape& shape, const Triangle& t, bool curved);

/// Whether no cell is turned over, not even in part behind a curved edge.
[[nodiscard]] bool is_unfolded(const Mesh& mesh, const MeshShape& shape, bool curved);

/// Whether every cell has kept enough of the shape and the size that it was born with.
[[nodiscard]] bool is_fit_for_use(const Mesh& mesh, const MeshShape& shape, bool curved);

}  // namespace rodfsi
