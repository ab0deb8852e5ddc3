#pragma once

#include <vector>

#include "body/planar_body.h"
#include "body/rod/feedback/feedback.h"
#include "body/rod/forces/bending_rule.h"
#include "body/rod/settings.h"
#include "core/gauss.h"

namespace rodfsi {

struct GaussPoint {
  double s;
  double weight;
  Station station;
  double thickness;
};

/// A rod divided into Hermite elements.
class Rod final : public PlanarBody {
 public:
  Rod(RodSettings settings, int first_coordinate, int first_inner = 0, Surroundings around = {});

  [[nodiscard]] const RodSettings& settings() const { return settings_; }
  [[nodiscard]] double least_thickness() const { return least_thickness_; }
  [[nodiscard]] double greatest_thickness() const { return greatest_thickness_; }
  [[nodiscard]] int end_node(int end) const { return node(end * elements()); }

  /// Null if nothing reads it.
  [[nodiscard]] const Feedback* feedback() const { return feedback_.get(); }
  /// The node that a prescribed shape moves and turns with.
  [[nodiscard]] int anchor() const;

  /// Three an element, in order of s.
  [[nodiscard]] const std::vector<GaussPoint>& gauss_points() const { return gauss_points_; }
  [[nodiscard]] const StrainRule& stretching() const { return stretching_; }
  [[nodiscard]] const BendingRule& bending() const { return bending_; }

  void set_initial_shape(Vector& q) const override;
  [[nodiscard]] Station station(int element, double s) const override;
  [[nodiscard]] double half_width(double s) const override;
  [[nodiscard]] Vec2 center(const Vector& q) const override;
  [[nodiscard]] double area() const override;
  [[nodiscard]] double farthest_move(const Vector& change) const override;

  [[nodiscard]] int inner_values() const override { return feedback_ ? feedback_->size() : 0; }
  [[nodiscard]] bool reads_own_forces() const override {
    return settings_.feedback.reads_value_or_rate(reading_tension);
  }
  void set_initial_inner(Vector& inner) const override;
  [[nodiscard]] std::vector<Variable> variables() const override {
    return feedback_ ? feedback_->variables() : std::vector<Variable>();
  }
  void add_switches(std::vector<Switch>& switches) const override;

  // In columns.cpp.
  void add_columns(Columns& columns, const Vector& q, const std::optional<Rates>& rates) const override;

  // In shape/moving_outline.cpp.
  [[nodiscard]] MovingOutline outline(const Domain& domain, const Vector& initial) const override;

  // In forces/.
  void add_unknowns(const Stage& stage, const Vector& initial, Constraints& velocity) const override;
  [[nodiscard]] std::unique_ptr<Forces> forces_in(const Surroundings& around, const Stage& stage) const override;
  [[nodiscard]] Wrench load_on_support(int end, const Rates& rates) const override;
  [[nodiscard]] double energy(const BodyState& state) const override;
  void put_resultants(const BodyState& state, const Rates& rates, Vector& resultants) const override;
  [[nodiscard]] std::vector<SectionState> sections(const BodyState& state, const ShownResultants& resultants,
                                                   std::span<const double> places) const override;

  // In checks.cpp.
  void require_possible(const Vector& q) const override;
  [[nodiscard]] std::vector<Warning> warnings(const Vector& q, double pressure) const override;

 private:
  /// The coordinates of this rod alone.
  [[nodiscard]] Vector shape_of(const Function& curvature, const Vec2& position, double angle) const;
  [[nodiscard]] Vector ring_shape() const;
  /// Likewise, from the origin along x.
  [[nodiscard]] Vector prescribed_shape(Instant t) const;
  void take_reference_from_elements();
  static void add_position_unknowns(const EndSettings& end, int position, const Stage& stage, const Vector& initial,
                                    Constraints& velocity);
  void clamp_to_host(const EndSettings& tip, int slope, const Stage& stage, const Vector& initial,
                     Constraints& velocity) const;
  void add_rigid_unknowns(const Stage& stage, const Vector& initial, Constraints& velocity) const;

  RodSettings settings_;
  double least_thickness_ = infinity;
  double greatest_thickness_ = 0;
  std::vector<GaussPoint> gauss_points_;
  StrainRule stretching_;
  BendingRule bending_;
  std::unique_ptr<const Feedback> feedback_;
};

}  // namespace rodfsi
