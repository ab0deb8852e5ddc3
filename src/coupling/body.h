#pragma once

#include <memory>

#include "core/dof_map.h"
#include "core/history/columns.h"
#include "coupling/forces.h"
#include "coupling/inner.h"
#include "coupling/observation.h"
#include "coupling/stage.h"

namespace rodfsi {

/// The velocity of the coordinates in terms of the unknowns that supports and joints leave. On top of that, each tie
/// adds a share of one coordinate's velocity to another's. No leader follows.
struct Constraints : DofMap {
  struct Tie {
    int follower;
    int leader;
    double weight;
  };
  std::vector<Tie> ties;

  /// Unknowns that each move all of some coordinates, as the three of a rotation do. They may lead.
  struct Group {
    int first;              ///< of those coordinates
    Eigen::MatrixXd basis;  ///< with a column for each unknown
    Eigen::MatrixXd dual;   ///< its left inverse
  };
  std::vector<Group> groups;

  using DofMap::DofMap;

  /// Its first coordinates tell the numbers of its unknowns.
  void add_group(Group group) {
    for (int k = 0; k < group.basis.cols(); ++k) set_free(group.first + k, 0);
    groups.push_back(std::move(group));
  }

  /// The unknowns that come closest to a velocity.
  [[nodiscard]] Vector unknowns_for(const Vector& velocity) const {
    Vector x = fit(velocity);
    for (const auto& [first, basis, dual] : groups)
      x.segment(unknown[first], basis.cols()) = dual * (velocity - offset).segment(first, basis.rows());
    return x;
  }

  /// For the coordinates from these on, as many as the weights have rows and columns.
  template <class Weights>
  void tie(int follower, int leader, const Weights& weights) {
    for (int column = 0; column < weights.cols(); ++column) {
      for (int row = 0; row < weights.rows(); ++row)
        ties.push_back({follower + row, leader + column, weights(row, column)});
    }
  }
};

/// All bodies at one time.
struct BodyState {
  Instant t;
  const Vector& q;
  const Vector& inner;
};

/// Something that moves in the medium. It owns a range of the coordinates q, and never changes itself.
class Body {
 public:
  struct Facts {
    const char* kind;  ///< for messages: "rod"
    std::string name;
    double length;  ///< what its motion is measured against
    int first_coordinate;
    int coordinates;
    double error_weight = 1;  ///< so many times its error in time counts
  };

  explicit Body(Facts facts) : facts_(std::move(facts)) {}
  Body(const Body&) = delete;
  Body& operator=(const Body&) = delete;
  virtual ~Body() = default;

  [[nodiscard]] const char* kind() const { return facts_.kind; }
  [[nodiscard]] const std::string& name() const { return facts_.name; }
  [[nodiscard]] std::string title() const { return kind() + (" '" + name() + "'"); }
  [[nodiscard]] double length() const { return facts_.length; }
  [[nodiscard]] int first_coordinate() const { return facts_.first_coordinate; }
  [[nodiscard]] int coordinates() const { return facts_.coordinates; }
  [[nodiscard]] double error_weight() const { return facts_.error_weight; }

  // What a change of the coordinates means.
  virtual void set_initial_shape(Vector& q) const = 0;
  /// The farthest that it moves any part of the body.
  [[nodiscard]] virtual double farthest_move(const Vector& change) const = 0;
  /// Weights with which the 2-norm of a change is about the distance that it moves the body, in its lengths.
  virtual void set_norm_weights(Vector& weights) const {
    weights.segment(first_coordinate(), coordinates()).setConstant(1 / length());
  }
  /// How far it moves the centre, if no support holds the body.
  [[nodiscard]] virtual double drift(const Vector& /*change*/) const { return 0; }
  /// In radians, and as the logarithm of the ratio of lengths.
  [[nodiscard]] virtual double largest_turn(const Vector& /*change*/) const { return 0; }
  [[nodiscard]] virtual double largest_stretch(const Vector& /*from*/, const Vector& /*to*/) const { return 0; }
  /// Throws a StepFailure if it cannot have this shape.
  virtual void require_possible(const Vector& /*q*/) const {}

  // Its equations.
  /// Gives its velocity the unknowns that its supports and joints leave, such that the stage ends on them. Each
  /// unknown is a speed.
  virtual void add_unknowns(const Stage& stage, const Vector& initial, Constraints& velocity) const = 0;
  /// They refer to the body and the stage.
  [[nodiscard]] virtual std::unique_ptr<Forces> forces(const Stage& stage) const = 0;
  [[nodiscard]] virtual double energy(const BodyState& /*state*/) const { return 0; }

  // Its inner values, which follow those of the bodies before it.
  [[nodiscard]] virtual int inner_values() const { return 0; }
  /// Whether its formulas read its own forces. Those of a stiff body are far off wherever it is not in balance.
  [[nodiscard]] virtual bool reads_own_forces() const { return false; }
  virtual void set_initial_inner(Vector& /*inner*/) const {}
  [[nodiscard]] virtual std::vector<Variable> variables() const { return {}; }
  /// They refer to the body.
  virtual void add_switches(std::vector<Switch>& /*switches*/) const {}

  /// The columns refer to the body and to the arguments.
  virtual void add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const = 0;

 private:
  Facts facts_;
};

/// In the order of their coordinates. The functions below also take lists of one kind of body.
using Bodies = std::vector<std::shared_ptr<const Body>>;

[[nodiscard]] int coordinates_of(const auto& bodies) {
  return bodies.empty() ? 0 : bodies.back()->first_coordinate() + bodies.back()->coordinates();
}

[[nodiscard]] int inner_values_of(const auto& bodies) {
  int count = 0;
  for (const auto& body : bodies) count += body->inner_values();
  return count;
}

[[nodiscard]] Vector initial_coordinates(const auto& bodies) {
  Vector q(coordinates_of(bodies));
  for (const auto& body : bodies) body->set_initial_shape(q);
  return q;
}

/// The largest distance that a change of the coordinates moves a body, in lengths of that body.
[[nodiscard]] double relative_distance(const auto& bodies, const Vector& change) {
  double largest = 0;
  for (const auto& body : bodies) largest = std::max(largest, body->farthest_move(change) / body->length());
  return largest;
}

[[nodiscard]] double largest_turn(const auto& bodies, const Vector& change) {
  double largest = 0;
  for (const auto& body : bodies) largest = std::max(largest, body->largest_turn(change));
  return largest;
}

}  // namespace rodfsi
