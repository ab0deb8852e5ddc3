#pragma once

#include "model/model.h"

namespace rodfsi {

/// A medium's flow in space with the ambient one, at one time. It refers to both.
struct WholeFlow {
  std::unique_ptr<SpatialFlow> solved;
  const SpatialAmbient& ambient;
  double viscosity;
  Instant t;

  /// It serves pictures too, so the ambient flow is zero where its formula has no value.
  [[nodiscard]] SpatialFlow::Reading at(const Vec3& point) const {
    SpatialFlow::Reading found = solved->at(point);
    try {
      found.velocity += ambient.velocity(found.place, t);
      found.pressure += viscosity * ambient.pressure(found.place, t);
    } catch (const Failure&) {
      return found;
    }
    return found;
  }
};

using FlowMaker = std::function<WholeFlow(const Vector& q, const Vector& flow, Instant t)>;

}  // namespace rodfsi
