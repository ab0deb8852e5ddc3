#pragma once

#include "body/nodal_body.h"
#include "body/supports.h"
#include "core/types.h"
#include "geometry/scene.h"

namespace rodfsi {

/// A force, and a moment about some point.
struct Wrench {
  Vec2 force = Vec2::Zero();
  double moment = 0;

  /// Adds a force that acts at `arm` from that point, and a couple.
  void add(const Vec2& arm, const Vec2& more_force, double couple = 0) {
    force += more_force;
    moment += cross(arm, more_force) + couple;
  }
};

/// The fields that act on every body.
struct Surroundings {
  VectorFunction magnetic_field;
  Vec2 buoyancy = Vec2::Zero();  ///< per area, from a hydrostatic pressure that the medium leaves out
};

/// A body in the plane. Its coordinates are nodes along a centreline, and it has an outline that follows them.
class PlanarBody : public NodalBody {
 public:
  PlanarBody(Facts facts, bool keeps_area, Surroundings around)
      : NodalBody(std::move(facts), node_coordinates, 0), keeps_area_(keeps_area), around_(std::move(around)) {}

  [[nodiscard]] bool keeps_area() const { return keeps_area_; }
  [[nodiscard]] const Surroundings& around() const { return around_; }

  [[nodiscard]] Station station_at(double s) const { return station(element_at(s), s); }
  [[nodiscard]] WetPoint wet_point(const MaterialPoint& point) const {
    return {station_at(point.s), point, keeps_area()};
  }

  [[nodiscard]] CrossSection cross_section(double s, const Vector& q) const final;
  [[nodiscard]] SectionMotion section_motion(double s, const Vector& q) const final;
  [[nodiscard]] Vec3 center_in_space(const Vector& q) const final { return with_z(center(q)); }

  void set_norm_weights(Vector& weights) const final;
  [[nodiscard]] double drift(const Vector& change) const final { return is_free() ? center(change).norm() : 0; }
  [[nodiscard]] double largest_turn(const Vector& change) const final;
  [[nodiscard]] double largest_stretch(const Vector& from, const Vector& to) const final;
  [[nodiscard]] std::unique_ptr<Forces> forces(const Stage& stage) const final { return forces_in(around(), stage); }

  [[nodiscard]] virtual Station station(int element, double s) const = 0;
  [[nodiscard]] virtual Vec2 center(const Vector& q) const = 0;
  /// It refers to the body. Throws an InputError if the body cannot stand where it does.
  [[nodiscard]] virtual MovingOutline outline(const Domain& domain, const Vector& initial) const = 0;
  /// Of its own matter.
  [[nodiscard]] virtual double area() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Forces> forces_in(const Surroundings& around, const Stage& stage) const = 0;

  /// What it exerts on the support of its first node (0) or its last (1), about that node.
  [[nodiscard]] virtual Wrench load_on_support(int /*end*/, const Rates& /*rates*/) const { return {}; }

 protected:
  /// An outline with all that the facts tell.
  [[nodiscard]] MovingOutline outline_of(Outline pieces) const;

 private:
  bool keeps_area_;
  Surroundings around_;
};

/// In the order of their coordinates, with the rigid ones last.
using PlanarBodies = std::vector<std::shared_ptr<const PlanarBody>>;

/// Outline k is that of body k, and refers to it.
[[nodiscard]] Scene make_scene(Domain domain, const PlanarBodies& bodies);

}  // namespace rodfsi
