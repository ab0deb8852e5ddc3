#pragma once

#include "body/nodal_body.h"
#include "core/function.h"

namespace rodfsi {

/// The flow that there would be in space without the bodies.
class SpatialAmbient {
 public:
  /// What the formula turns out to be around the bodies, over the run. See Ambient::Traits.
  struct Traits {
    bool is_linear = true;
    bool keeps_volume = true;
    bool is_stokes = true;
    bool slips = false;
  };

  /// That of a planar case is the plane z = 0 of a flow that keeps its volume.
  SpatialAmbient(VectorFunction formula, const NodalBodies& bodies, Instant end_time, bool is_planar = false);

  [[nodiscard]] bool is_zero() const { return formula_.is_zero(); }
  [[nodiscard]] const Traits& traits() const { return traits_; }

  [[nodiscard]] Vec3 velocity(const Vec3& point, Instant t) const;
  [[nodiscard]] Mat3 gradient(const Vec3& point, Instant t) const;
  /// Over the viscosity. It is zero where the first body starts, and everywhere for a flow that is no Stokes flow.
  [[nodiscard]] double pressure(const Vec3& point, Instant t) const;

 private:
  [[nodiscard]] Vec3 laplacian(const Vec3& point, Instant t) const;
  void survey(const std::vector<Vec3>& places, Instant t);

  VectorFunction formula_;
  bool is_planar_;
  double size_ = 0;
  Vec3 origin_ = Vec3::Zero();
  Traits traits_;
};

}  // namespace rodfsi
