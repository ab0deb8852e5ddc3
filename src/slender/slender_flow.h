#pragma once

#include "coupling/passengers/passenger.h"
#include "slender/parts.h"

namespace rodfsi {

/// The flow in the plane z = 0 that the forces of some placed parts drive.
class SlenderFlow final : public PointFlow {
 public:
  SlenderFlow(std::vector<Part> parts, Vector forces, double viscosity, bool has_wall)
      : parts_(std::move(parts)), forces_(std::move(forces)), viscosity_(viscosity), has_wall_(has_wall) {}

  [[nodiscard]] Vec2 in_fluid(const Vec2& point) const override;
  [[nodiscard]] Vec2 velocity(const Vec2& point) const override { return sum<false>(point).velocity; }
  [[nodiscard]] FlowSample sample(const Vec2& point) const override { return sum<true>(point); }

 private:
  template <bool WithPressure>
  [[nodiscard]] FlowSample sum(const Vec2& point) const;

  std::vector<Part> parts_;
  Vector forces_;
  double viscosity_;
  bool has_wall_;
};

/// On a grid that is fine around the bodies at q. It lacks the background's pressure.
[[nodiscard]] FlowField field_on_grid(const PointFlow& flow, const Background& background, const Scene& scene,
                                      const Vector& q, double viscosity);

}  // namespace rodfsi
