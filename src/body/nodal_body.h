#pragma once

#include <span>

#include "coupling/body.h"

namespace rodfsi {

/// The most coordinates that one place of a body depends on, and values for them.
inline constexpr int most_block_size = 21;
using BlockVector = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, most_block_size>;
template <int Rows>
using BlockRows = Eigen::Matrix<double, Rows, Eigen::Dynamic, 0, Rows, most_block_size>;

/// A rod at one arc length, or a rigid body's origin.
struct CrossSection {
  Vec3 position;
  Mat3 axes;  ///< the tangent, the normal and the binormal
  double stretch;
};

struct SectionMotion : CrossSection {
  int first;           ///< of the coordinates that move it
  BlockRows<6> rates;  ///< its velocity and its angular velocity, per velocity of those
};

/// What a cross-section carries. Curvature and moment are positive clockwise.
struct SectionState {
  double curvature = 0;
  double axial_force = 0;
  double bending_moment = 0;
  bool has_forces = true;         ///< those of a prescribed shape are known only after a step
  std::vector<double> variables;  ///< in the order of Body::variables()

  // In space.
  double lateral_curvature = 0;
  double twist = 0;
  double lateral_moment = 0;
  double twisting_moment = 0;
};

/// The forces and moments across the elements at one time; see NodalBody::put_resultants.
struct ShownResultants {
  Vector values;  ///< empty before the first step
  /// Those of the steps that they are blended from, with the times at which those read the forcing. There are none if
  /// they only stand in for that time's.
  std::vector<double> weights;
  std::vector<double> times;
};

/// A rod or a rigid body, in the plane or in space. Its coordinates are nodes along a centreline.
class NodalBody : public Body {
 public:
  struct Facts {
    const char* kind;
    std::string name;
    double length;
    double resolution;  ///< the length of its usual element
    bool is_free;       ///< of supports, and so is all that it is attached to
    int first_coordinate;
    std::vector<double> nodes;  ///< the arc length of each, in order; at least two
    bool is_rigid = false;
    double error_weight = 1;
  };

  /// Its coordinates are `stride` for each node, and `extra` more or fewer.
  NodalBody(Facts facts, int stride, int extra)
      : Body({facts.kind, facts.name, facts.length, facts.first_coordinate, stride * length_of(facts.nodes) + extra,
              facts.error_weight}),
        facts_(std::move(facts)),
        stride_(stride) {}

  [[nodiscard]] double resolution() const { return facts_.resolution; }
  [[nodiscard]] bool is_free() const { return facts_.is_free; }
  [[nodiscard]] bool is_rigid() const { return facts_.is_rigid; }

  [[nodiscard]] const std::vector<double>& nodes() const { return facts_.nodes; }
  [[nodiscard]] int elements() const { return length_of(nodes()) - 1; }
  [[nodiscard]] int element_at(double s) const;
  [[nodiscard]] double element_length(int element) const { return nodes()[element + 1] - nodes()[element]; }
  /// Its first coordinate.
  [[nodiscard]] int node(int k) const { return first_coordinate() + stride_ * k; }

  [[nodiscard]] virtual CrossSection cross_section(double s, const Vector& q) const = 0;
  [[nodiscard]] virtual SectionMotion section_motion(double s, const Vector& q) const = 0;
  /// It is linear in q.
  [[nodiscard]] virtual Vec3 center_in_space(const Vector& q) const = 0;
  [[nodiscard]] virtual double half_width(double s) const = 0;

  // What it tells the user.
  /// `pressure` is the mean around it, or zero if that cannot matter.
  [[nodiscard]] virtual std::vector<Warning> warnings(const Vector& /*q*/, double /*pressure*/) const { return {}; }
  /// Writes the mean force and moment across each element, in the place of its first node's coordinates.
  virtual void put_resultants(const BodyState& /*state*/, const Rates& /*rates*/, Vector& /*resultants*/) const {}
  /// At these arc lengths.
  [[nodiscard]] virtual std::vector<SectionState> sections(const BodyState& /*state*/,
                                                           const ShownResultants& /*resultants*/,
                                                           std::span<const double> /*places*/) const {
    return {};
  }

 private:
  Facts facts_;
  int stride_;
};

/// In the order of their coordinates, with the rigid ones last.
using NodalBodies = std::vector<std::shared_ptr<const NodalBody>>;

[[nodiscard]] inline bool has_rods(const auto& bodies) {
  return !bodies.empty() && !bodies.front()->is_rigid();
}

[[nodiscard]] inline bool has_rigid(const auto& bodies) {
  return !bodies.empty() && bodies.back()->is_rigid();
}

/// All that is shown of the bodies at one time.
struct ShownBodies {
  Instant t;
  Vector q;
  Vector inner;
  ShownResultants resultants;

  [[nodiscard]] std::vector<SectionState> sections(const NodalBody& body, std::span<const double> places) const {
    return body.sections({t, q, inner}, resultants, places);
  }
};

/// Of all their variables, each once.
[[nodiscard]] std::vector<std::string> variable_names(const NodalBodies& bodies);
/// For each of those names, its place among this body's variables, or -1.
[[nodiscard]] std::vector<int> places_of_variables(const Body& body, const std::vector<std::string>& names);

}  // namespace rodfsi
