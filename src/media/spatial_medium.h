#pragma once

#include "coupling/component.h"
#include "coupling/medium.h"
#include "media/spatial_ambient.h"
#include "spatial/spatial_body.h"

namespace rodfsi {

/// A flow in space that can be read at any point. It lacks the ambient flow.
class SpatialFlow {
 public:
  SpatialFlow() = default;
  SpatialFlow(const SpatialFlow&) = delete;
  SpatialFlow& operator=(const SpatialFlow&) = delete;
  virtual ~SpatialFlow() = default;

  struct Reading {
    Vec3 velocity;
    double pressure;
    Vec3 place;  ///< the point, or if that is outside the fluid the nearest on its boundary
    bool is_inside;
  };
  [[nodiscard]] virtual Reading at(const Vec3& point) const = 0;
};

/// A medium of bodies in space.
class SpatialMedium : public Medium {
 public:
  /// Null unless it has one. It refers to the medium.
  [[nodiscard]] virtual std::unique_ptr<SpatialFlow> flow_around(const Vector& /*q*/, const Vector& /*flow*/) const {
    return nullptr;
  }
  /// Both are of the last placing.
  [[nodiscard]] virtual std::vector<Warning> warnings() const { return {}; }
  [[nodiscard]] virtual std::optional<DeadEnd> dead_end() const { return std::nullopt; }
};

/// What such a medium may use. All of it outlives the medium.
struct SpatialContext {
  const SpatialBodies& bodies;
  const SpatialAmbient& ambient;
  bool has_wall;
};

}  // namespace rodfsi
