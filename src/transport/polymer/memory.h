#pragma once

#include "transport/polymer/elements.h"

namespace rodfsi {

/// What the polymer keeps from step to step.
struct PolymerMemory {
  struct Level {
    double t = 0;
    Vector q;
    Vector states;  ///< on the mesh as it is around the bodies at q
    static auto fields(auto& v) { return std::tie(v.t, v.q, v.states); }
  };
  TimeLevels<Level> levels;

  void serialize(Archive& archive);
  void require_fit(const Mesh& mesh, const Domain& domain, Eigen::Index coordinates) const;
  /// Projects each level, between the two meshes as they are around its own bodies.
  void change_mesh(const FlowGrid& from, const FlowGrid& to, const Domain& domain);
};

/// The number of values in a level.
[[nodiscard]] Eigen::Index count_states(const Mesh& mesh, const Domain& domain);

[[nodiscard]] Symmetric state_at(const Vector& states, const FlowSampler::Place& place);

}  // namespace rodfsi
