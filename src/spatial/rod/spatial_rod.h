#pragma once

#include "body/rod/feedback/feedback.h"
#include "body/rod/forces/strain_rule.h"
#include "spatial/rigid_placement.h"
#include "spatial/rod/strains.h"
#include "spatial/spatial_body.h"

namespace rodfsi {

/// A Kirchhoff-Love rod in space: Hermite elements that stretch, bend and twist. The angles of its motors follow its
/// nodes.
class SpatialRod final : public SpatialBody {
 public:
  SpatialRod(RodSettings settings, int first_coordinate, int first_inner = 0, VectorFunction magnetic_field = {});

  [[nodiscard]] const RodSettings& settings() const { return settings_; }
  [[nodiscard]] static int coordinates_for(const RodSettings& settings);
  /// At t = 0.
  [[nodiscard]] CrossSection first_section(int end) const;
  [[nodiscard]] int end_node(int end) const { return node(end * elements()); }
  /// The coordinate of that end's motor.
  [[nodiscard]] int motor_angle(int end) const {
    return end_node(rod_end) + spatial_node_size + (end == rod_end && settings_.ends[rod_start].motor ? 1 : 0);
  }
  /// Null if nothing reads it.
  [[nodiscard]] const Feedback* feedback() const { return feedback_.get(); }
  /// The node that a prescribed shape moves and turns with.
  [[nodiscard]] int anchor() const;

  [[nodiscard]] SpatialStation station(int element, double u) const {
    return SpatialStation::in_element(node(element), u, element_length(element));
  }
  [[nodiscard]] ElementStrains strains(int element, const Vector& q) const {
    return {node(element), element_length(element), q};
  }

  [[nodiscard]] const StrainRule& stretching() const { return stretching_; }
  /// Of the other three strains, which have a column for each of its points.
  [[nodiscard]] const StrainRule& bending() const { return bending_; }
  [[nodiscard]] const Eigen::Matrix3Xd& stiffnesses() const { return stiffnesses_; }
  [[nodiscard]] const Eigen::Matrix3Xd& reference_strains() const { return reference_strains_; }
  /// At the three Gauss points of each element.
  [[nodiscard]] Eigen::Matrix3Xd spontaneous_strains(Instant t) const;

  void set_initial_shape(Vector& q) const override { q.segment(first_coordinate(), coordinates()) = initial_; }
  [[nodiscard]] SpatialStation station_at(double s) const override;
  [[nodiscard]] double half_width(double s) const override;
  [[nodiscard]] Vec3 center_in_space(const Vector& q) const override;
  [[nodiscard]] double farthest_move(const Vector& change) const override;
  void set_norm_weights(Vector& weights) const override;
  [[nodiscard]] double largest_turn(const Vector& change) const override;
  [[nodiscard]] double largest_stretch(const Vector& from, const Vector& to) const override;
  void require_possible(const Vector& q) const override;
  [[nodiscard]] std::vector<Warning> warnings(const Vector& q, double pressure) const override;

  [[nodiscard]] int inner_values() const override { return feedback_ ? feedback_->size() : 0; }
  [[nodiscard]] bool reads_own_forces() const override {
    return settings_.feedback.reads_value_or_rate(reading_tension);
  }
  void set_initial_inner(Vector& inner) const override {
    if (feedback_) feedback_->set_own_part(feedback_->initial(), inner);
  }
  [[nodiscard]] std::vector<Variable> variables() const override {
    return feedback_ ? feedback_->variables() : std::vector<Variable>();
  }
  void add_switches(std::vector<Switch>& switches) const override {
    if (feedback_) feedback_->add_switches(switches);
  }

  // In supports.cpp.
  void add_unknowns(const Stage& stage, const Vector& initial, Constraints& velocity) const override;
  /// What it exerts on the support of an end, about that end.
  [[nodiscard]] SpatialWrench load_on_support(int end, const Rates& rates) const;
  [[nodiscard]] double motor_torque(int end, const Rates& rates) const;

  // In forces.cpp, sections.cpp and columns.cpp.
  [[nodiscard]] std::unique_ptr<Forces> forces(const Stage& stage) const override;
  [[nodiscard]] double energy(const BodyState& state) const override;
  void put_resultants(const BodyState& state, const Rates& rates, Vector& resultants) const override;
  [[nodiscard]] std::vector<SectionState> sections(const BodyState& state, const ShownResultants& resultants,
                                                   std::span<const double> places) const override;
  void add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const override;

 private:
  // In shapes.cpp. Each has the coordinates of this rod alone.
  /// From the origin, along the axes of space.
  [[nodiscard]] Vector unstretched_shape(const Function& twist, const Function& lateral,
                                         const Function& curvature) const;
  [[nodiscard]] Vector prescribed_shape(Instant t) const;
  [[nodiscard]] Vector ring_shape() const;
  [[nodiscard]] Vector first_shape() const;

  /// The axis of an end's motor, and the lever from that to the end, in the end's own frame.
  [[nodiscard]] std::pair<Vec3, Vec3> motor_mounting(int end) const;
  [[nodiscard]] RigidPlacement support_placement(int end, const Stage& stage) const;
  void add_rigid_unknowns(const Stage& stage, Constraints& velocity) const;
  void close_ring(const Stage& stage, Constraints& velocity) const;

  RodSettings settings_;
  StrainRule stretching_;
  StrainRule bending_;
  Eigen::Matrix3Xd stiffnesses_;
  Eigen::Matrix3Xd reference_strains_;
  Vector initial_;
  std::unique_ptr<const Feedback> feedback_;
};

/// Twist, lateral curvature and curvature as a strain, and the other way.
[[nodiscard]] inline Vec3 flip_curvature(const Vec3& values) {
  return {values.x(), values.y(), -values.z()};
}

}  // namespace rodfsi
