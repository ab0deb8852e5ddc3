#pragma once

#include "model/model.h"

namespace rodfsi {

// A planar flow exists only if the forces on it allow that.

/// Throws a Failure if they do not. `may_drift` says that a small drift of the fluid is an error of the mesh.
void require_balanced(const Model& model, const Scene& scene, const Vector& loads, const FlowReport& flow,
                      bool may_drift);
/// Of a flow that the mesh cannot resolve, or that drags all of the plane along.
[[nodiscard]] std::vector<Warning> doubts_of(const Model& model, const Scene& scene, const FlowReport& flow,
                                             double dissipation);

/// What to do instead.
inline constexpr const char* net_force_remedy =
    "balance the forces, or use 'domain.unbounded: half-plane', a 'domain.box', or 'fluid.slender_body' or "
    "'fluid.drag' for three dimensions";
/// For forces that drive a motion which nothing resists.
[[nodiscard]] Failure unheld_fluid();

}  // namespace rodfsi
