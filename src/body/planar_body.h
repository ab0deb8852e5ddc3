#pragma once

#include "body/supports.h"
#include "core/types.h"
#include "coupling/body.h"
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

/// What a cross-section carries. Curvature and moment are positive clockwise.
struct SectionState {
  double curvature = 0;
  double axial_force = 0;
  double bending_moment = 0;
  bool has_forces = true;         ///< those of a prescribed shape are known only after a step
  std::vector<double> variables;  ///< in the order of Body::variables()
};

/// The forces and moments across the elements at one time; see PlanarBody::put_resultants.
struct ShownResultants {
  Vector values;  ///< empty before the first step
  /// Those of the steps that they are blended from, with the times at which those read the forcing. There are none if
  /// they only stand in for that time's.
  std::vector<double> weights;
  std::vector<double> times;
};

/// The fields that act on every body.
struct Surroundings {
  VectorFunction magnetic_field;
  Vec2 buoyancy = Vec2::Zero();  ///< per area, from a hydrostatic pressure that the medium leaves out
};

/// A body in the plane. Its coordinates are nodes along a centreline, and it has an outline that follows them.
class PlanarBody : public Body {
 public:
  struct Facts {
    const char* kind;
    std::string name;
    double length;
    double resolution;  ///< the length of its usual element
    bool is_free;       ///< of supports, and so is all that it is attached to
    bool keeps_area;
    int first_coordinate;
    std::vector<double> nodes;  ///< the arc length of each, in order; at least two
    bool is_rigid = false;
    double error_weight = 1;
    Surroundings around;
  };

  explicit PlanarBody(Facts facts);

  [[nodiscard]] double resolution() const { return facts_.resolution; }
  [[nodiscard]] bool is_free() const { return facts_.is_free; }
  [[nodiscard]] bool keeps_area() const { return facts_.keeps_area; }
  [[nodiscard]] bool is_rigid() const { return facts_.is_rigid; }
  [[nodiscard]] const Surroundings& around() const { return facts_.around; }

  [[nodiscard]] const std::vector<double>& nodes() const { return facts_.nodes; }
  [[nodiscard]] int elements() const { return length_of(nodes()) - 1; }
  [[nodiscard]] int element_at(double s) const;
  [[nodiscard]] double element_length(int element) const { return nodes()[element + 1] - nodes()[element]; }
  [[nodiscard]] int node(int k) const { return first_coordinate() + node_coordinates * k; }
  [[nodiscard]] Station station_at(double s) const { return station(element_at(s), s); }
  [[nodiscard]] WetPoint wet_point(const MaterialPoint& point) const {
    return {station_at(point.s), point, keeps_area()};
  }

  void set_norm_weights(Vector& weights) const final;
  [[nodiscard]] double drift(const Vector& change) const final { return is_free() ? center(change).norm() : 0; }
  [[nodiscard]] double largest_turn(const Vector& change) const final;
  [[nodiscard]] double largest_stretch(const Vector& from, const Vector& to) const final;
  [[nodiscard]] std::unique_ptr<Forces> forces(const Stage& stage) const final { return forces_in(around(), stage); }

  [[nodiscard]] virtual Station station(int element, double s) const = 0;
  [[nodiscard]] virtual double half_width(double s) const = 0;
  [[nodiscard]] virtual Vec2 center(const Vector& q) const = 0;
  /// It refers to the body. Throws an InputError if the body cannot stand where it does.
  [[nodiscard]] virtual MovingOutline outline(const Domain& domain, const Vector& initial) const = 0;
  /// Of its own matter.
  [[nodiscard]] virtual double area() const = 0;
  [[nodiscard]] virtual std::unique_ptr<Forces> forces_in(const Surroundings& around, const Stage& stage) const = 0;

  // What it tells the user.
  /// `pressure` is the mean around it, or zero if that cannot matter.
  [[nodiscard]] virtual std::vector<Warning> warnings(const Vector& /*q*/, double /*pressure*/) const { return {}; }
  /// What it exerts on the support of its first node (0) or its last (1), about that node.
  [[nodiscard]] virtual Wrench load_on_support(int /*end*/, const Rates& /*rates*/) const { return {}; }
  /// Writes the mean force and moment across each element, in the place of its first node's coordinates.
  virtual void put_resultants(const BodyState& /*state*/, const Rates& /*rates*/, Vector& /*resultants*/) const {}
  /// At these arc lengths.
  [[nodiscard]] virtual std::vector<SectionState> sections(const BodyState& /*state*/,
                                                           const ShownResultants& /*resultants*/,
                                                           std::span<const double> /*places*/) const {
    return {};
  }

 protected:
  /// An outline with all that the facts tell.
  [[nodiscard]] MovingOutline outline_of(Outline pieces) const;

 private:
  Facts facts_;
};

/// In the order of their coordinates, with the rigid ones last.
using PlanarBodies = std::vector<std::shared_ptr<const PlanarBody>>;

[[nodiscard]] inline bool has_rods(const PlanarBodies& bodies) {
  return !bodies.empty() && !bodies.front()->is_rigid();
}

[[nodiscard]] inline bool has_rigid(const PlanarBodies& bodies) {
  return !bodies.empty() && bodies.back()->is_rigid();
}

/// All that is shown of the bodies at one time.
struct ShownBodies {
  Instant t;
  Vector q;
  Vector inner;
  ShownResultants resultants;

  [[nodiscard]] std::vector<SectionState> sections(const PlanarBody& body, std::span<const double> places) const {
    return body.sections({t, q, inner}, resultants, places);
  }
};

/// Of all their variables, each once.
[[nodiscard]] std::vector<std::string> variable_names(const PlanarBodies& bodies);
/// For each of those names, its place among this body's variables, or -1.
[[nodiscard]] std::vector<int> places_of_variables(const Body& body, const std::vector<std::string>& names);

/// Outline k is that of body k, and refers to it.
[[nodiscard]] Scene make_scene(Domain domain, const PlanarBodies& bodies);

}  // namespace rodfsi
