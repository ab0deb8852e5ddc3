#pragma once

#include <memory>
#include <string>

#include "body/planar_body.h"
#include "body/rigid/settings.h"
#include "geometry/plane/loop.h"

namespace rodfsi {

/// Its first node is its origin and its own x axis. The second is a copy, because coordinates come in elements.
class RigidBody final : public PlanarBody {
 public:
  RigidBody(RigidSettings settings, int first_coordinate, Surroundings around = {});

  /// What contact and the mesh take for its thickness: a tenth of the diameter of a circle, less for a flat shape.
  [[nodiscard]] double nominal_thickness() const;

  void set_initial_shape(Vector& q) const override;
  [[nodiscard]] Station station(int element, double s) const override;
  [[nodiscard]] double half_width(double /*s*/) const override { return reach_; }
  [[nodiscard]] Vec2 center(const Vector& q) const override { return q.segment<2>(node(0)); }
  [[nodiscard]] double area() const override { return area_; }
  [[nodiscard]] double farthest_move(const Vector& change) const override;
  [[nodiscard]] MovingOutline outline(const Domain& domain, const Vector& initial) const override;

  // In motion.cpp.
  void add_unknowns(const Stage& stage, const Vector& initial, Constraints& velocity) const override;
  [[nodiscard]] std::unique_ptr<Forces> forces_in(const Surroundings& around, const Stage& stage) const override;

  // In columns.cpp.
  void add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const override;

 private:
  /// It has the length one, but for the errors of the last few steps.
  [[nodiscard]] Vec2 axis(const Vector& q) const { return q.segment<2>(node(0) + 2); }
  [[nodiscard]] Wrench load_from_medium(const Rates& rates) const;

  RigidSettings settings_;
  double area_;
  Vec2 centroid_;
  double reach_;  ///< from its origin
};

}  // namespace rodfsi
