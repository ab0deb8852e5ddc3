#pragma once

#include <memory>
#include <string>
#include <vector>

#include "body/body_forces.h"
#include "body/inner.h"
#include "body/reactions.h"
#include "body/supports.h"
#include "core/history/columns.h"
#include "geometry/scene.h"

namespace rodfsi {

/// What a cross-section carries. Curvature and moment are positive clockwise.
struct SectionState {
  double curvature = 0;
  double axial_force = 0;
  double bending_moment = 0;
  bool has_forces = true;         ///< those of a prescribed shape are known only after a step
  std::vector<double> variables;  ///< in the order of Body::variables()
};

/// All bodies at one time.
struct BodyState {
  double t;
  const Vector& q;
  const Vector& inner;
  const BodyRates* rates = nullptr;
};

/// A run tells of each kind only once.
struct Warning {
  std::string kind;
  std::string text;
};

/// Something that moves in the medium. It owns some nodes of the coordinates q, and never changes itself.
class Body {
 public:
  struct Facts {
    const char* kind;  ///< for messages: "rod"
    std::string name;
    double length;      ///< what its motion is measured against
    double resolution;  ///< the length of its usual element
    bool is_free;       ///< of supports, and so is all that it is attached to
    bool keeps_area;
    int first_coordinate;
    std::vector<double> nodes;  ///< the arc length of each, in order; at least two
    bool is_rigid = false;
  };

  explicit Body(Facts facts) : facts_(std::move(facts)) {}
  Body(const Body&) = delete;
  Body& operator=(const Body&) = delete;
  virtual ~Body() = default;

  [[nodiscard]] const char* kind() const { return facts_.kind; }
  [[nodiscard]] const std::string& name() const { return facts_.name; }
  [[nodiscard]] std::string title() const { return kind() + (" '" + name() + "'"); }
  [[nodiscard]] double length() const { return facts_.length; }
  [[nodiscard]] double resolution() const { return facts_.resolution; }
  [[nodiscard]] bool is_free() const { return facts_.is_free; }
  [[nodiscard]] bool keeps_area() const { return facts_.keeps_area; }
  [[nodiscard]] bool is_rigid() const { return facts_.is_rigid; }

  [[nodiscard]] const std::vector<double>& nodes() const { return facts_.nodes; }
  [[nodiscard]] int elements() const { return length_of(nodes()) - 1; }
  [[nodiscard]] int element_at(double s) const;
  [[nodiscard]] double element_length(int element) const { return nodes()[element + 1] - nodes()[element]; }
  [[nodiscard]] int first_coordinate() const { return facts_.first_coordinate; }
  [[nodiscard]] int coordinates() const { return node_coordinates * length_of(nodes()); }
  [[nodiscard]] int node(int k) const { return first_coordinate() + node_coordinates * k; }
  [[nodiscard]] Station station_at(double s) const { return station(element_at(s), s); }
  [[nodiscard]] WetPoint wet_point(const MaterialPoint& point) const {
    return {station_at(point.s), point, keeps_area()};
  }

  // Its shape.
  virtual void set_initial_shape(Vector& q) const = 0;
  [[nodiscard]] virtual Station station(int element, double s) const = 0;
  [[nodiscard]] virtual double half_width(double s) const = 0;
  [[nodiscard]] virtual Vec2 center(const Vector& q) const = 0;

  /// It refers to the body. Throws an InputError if the body cannot stand where it does.
  [[nodiscard]] virtual MovingOutline outline(const Domain& domain, const Vector& initial) const = 0;

  /// Of its own matter.
  [[nodiscard]] virtual double area() const = 0;

  /// The farthest that a change of the coordinates moves any part of it.
  [[nodiscard]] virtual double farthest_move(const Vector& change) const = 0;

  // Its motion.
  /// Gives the velocity the unknowns that the supports leave, such that the stage ends on them. Each is a speed.
  virtual void add_unknowns(const Stage& stage, const Vector& initial, Freedom& velocity) const = 0;

  /// They refer to the body and the stage.
  [[nodiscard]] virtual std::unique_ptr<BodyForces> forces(const Stage& stage, const Surroundings& around) const = 0;
  [[nodiscard]] virtual double energy(const BodyState& /*state*/) const { return 0; }

  // Its inner values, which follow those of the bodies before it.
  [[nodiscard]] virtual int inner_values() const { return 0; }
  virtual void set_initial_inner(Vector& /*inner*/) const {}
  [[nodiscard]] virtual std::vector<Variable> variables() const { return {}; }
  /// They refer to the body.
  virtual void add_switches(std::vector<Switch>& /*switches*/) const {}

  /// Throws a StepFailure if it cannot have this shape.
  virtual void require_possible(const Vector& /*q*/) const {}

  /// Such forces have no energy, so a motion that they feed for a while may still die out.
  [[nodiscard]] virtual bool has_follower_forces() const { return false; }

  // What it tells the user.
  /// `pressure` is the mean around it, or zero if that cannot matter.
  [[nodiscard]] virtual std::vector<Warning> warnings(const Vector& /*q*/, double /*pressure*/) const { return {}; }

  /// The columns refer to the body and to the arguments. There are no rates before the first step.
  virtual void add_columns(Columns& columns, const Vector& q, const std::optional<BodyRates>& rates) const = 0;

  /// What it exerts on the support of its first node (0) or its last (1), about that node.
  [[nodiscard]] virtual Wrench load_on_support(int /*end*/, const BodyRates& /*rates*/) const { return {}; }
  [[nodiscard]] virtual SectionState section(const BodyState& /*state*/, double /*s*/) const { return {}; }

 protected:
  /// An outline with all that the facts tell.
  [[nodiscard]] MovingOutline outline_of(Outline pieces) const;

 private:
  Facts facts_;
};

/// In the order of their coordinates, with the rigid ones last.
using Bodies = std::vector<std::shared_ptr<const Body>>;

[[nodiscard]] inline bool has_rods(const Bodies& bodies) {
  return !bodies.empty() && !bodies.front()->is_rigid();
}
[[nodiscard]] inline bool has_rigid(const Bodies& bodies) {
  return !bodies.empty() && bodies.back()->is_rigid();
}

[[nodiscard]] int coordinates_of(const Bodies& bodies);
[[nodiscard]] int inner_values_of(const Bodies& bodies);

/// Of all their variables, each once.
[[nodiscard]] std::vector<std::string> variable_names(const Bodies& bodies);
/// For each of those names, its place among this body's variables, or -1.
[[nodiscard]] std::vector<int> places_of_variables(const Body& body, const std::vector<std::string>& names);

/// Outline k is that of body k, and refers to it.
[[nodiscard]] Scene make_scene(Domain domain, const Bodies& bodies);

/// The largest distance that a change of the coordinates moves a body, in lengths of that body.
[[nodiscard]] double relative_distance(const Bodies& bodies, const Vector& change);

}  // namespace rodfsi
