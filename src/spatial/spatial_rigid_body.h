#pragma once

#include "spatial/spatial_body.h"

namespace rodfsi {

/// A rigid ellipsoid. Its one node is its centre, with its own x axis as the slope and its y axis as the director.
class SpatialRigidBody final : public SpatialBody {
 public:
  SpatialRigidBody(RigidSettings settings, int first_coordinate, VectorFunction magnetic_field = {});

  void set_initial_shape(Vector& q) const override;
  [[nodiscard]] SpatialStation station_at(double /*s*/) const override { return {first_coordinate()}; }
  [[nodiscard]] Vec3 center_in_space(const Vector& q) const override { return q.segment<3>(first_coordinate()); }
  [[nodiscard]] double half_width(double /*s*/) const override { return length() / 2; }
  [[nodiscard]] double farthest_move(const Vector& change) const override {
    return center_in_space(change).norm() + length() / 2 * largest_turn(change);
  }
  void set_norm_weights(Vector& weights) const override;
  [[nodiscard]] double largest_turn(const Vector& change) const override;

  void add_unknowns(const Stage& stage, const Vector& initial, Constraints& velocity) const override;
  [[nodiscard]] std::unique_ptr<Forces> forces(const Stage& stage) const override;
  void add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const override;

 private:
  RigidSettings settings_;
};

}  // namespace rodfsi
