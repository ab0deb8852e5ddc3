#pragma once

#include "body/round_shape.h"
#include "spatial/station.h"

namespace rodfsi {

/// A force, and a moment about some point.
struct SpatialWrench {
  Vec3 force = Vec3::Zero();
  Vec3 moment = Vec3::Zero();
};

/// A rod or a rigid body in space.
class SpatialBody : public NodalBody {
 public:
  SpatialBody(Facts facts, int extra_coordinates, RoundShape shape, VectorFunction magnetic_field)
      : NodalBody(std::move(facts), spatial_stride, extra_coordinates),
        shape_(std::move(shape)),
        field_(std::move(magnetic_field)) {}

  [[nodiscard]] const RoundShape& shape() const { return shape_; }
  [[nodiscard]] Vec3 magnetic_field(Instant t) const { return field_.in_space({.t = t}); }

  [[nodiscard]] virtual SpatialStation station_at(double s) const = 0;

  [[nodiscard]] CrossSection cross_section(double s, const Vector& q) const final {
    const SpatialStation at = station_at(s);
    const Triad frame = at.triad(q);
    return {at.value(SpatialStation::place, q), frame.axes(), frame.stretch};
  }

  [[nodiscard]] SectionMotion section_motion(double s, const Vector& q) const final {
    const SpatialStation at = station_at(s);
    const Triad frame = at.triad(q);
    SectionMotion motion{{at.value(SpatialStation::place, q), frame.axes(), frame.stretch}, at.first, {6, at.size()}};
    motion.rates << at.rows(SpatialStation::place), at.spin_rows(frame);
    return motion;
  }

  [[nodiscard]] double drift(const Vector& change) const final {
    return is_free() ? center_in_space(change).norm() : 0;
  }

 private:
  RoundShape shape_;
  VectorFunction field_;
};

/// In the order of their coordinates, with the rigid ones last.
using SpatialBodies = std::vector<std::shared_ptr<const SpatialBody>>;

/// The moment that the forces on a node's slope and director have.
[[nodiscard]] inline Vec3 moment_on_node(int node, const Vector& q, const Vector& forces) {
  return q.segment<3>(node + 3).cross(forces.segment<3>(node + 3)) +
         q.segment<3>(node + 6).cross(forces.segment<3>(node + 6));
}

}  // namespace rodfsi
