#pragma once

#include <functional>
#include <optional>

#include "transport/species/advance.h"
#include "transport/species/resolution.h"

namespace rodfsi {

/// All species on their mesh, which follows their layers, as they go through time.
class Mixture {
 public:
  Mixture(SpeciesList species, bool follows) : species_(std::move(species)), follows_(follows) {}

  void serialize(Archive& archive);
  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const {
    levels_.require_fit(mesh, coordinates, length_of(species_));
  }
  /// From what it has loaded, or else from the initial values.
  void start(const Voyage& voyage, const FlowGrid& grid);
  /// For a steady case that has to go through time after all.
  void set_clock(const Voyage& voyage) { pace_.start(voyage); }
  void change_mesh(const FlowGrid& from, const FlowGrid& to);
  void forget_factorizations() { solver_.forget(); }

  /// Each try starts by placing the mesh, with the flow's nodes there.
  const Placement& place(const std::vector<Vec2>& flow_nodes, const Vector& q);
  Pace::Judgement attempt(const Drift& drift, const Stride& stride);
  void accept(const Stride& stride);
  /// Takes the state that steps of this length lead to.
  void settle(const Drift& drift, double dt);

  /// These two fit the cells to the newest values, which ends the placement. The first does so every few steps.
  void review(const Stride& stride, const FlowGrid& grid);
  [[nodiscard]] bool refine_steady(const FlowGrid& grid, bool may_refine);

  [[nodiscard]] const SpeciesList& species() const { return species_; }
  [[nodiscard]] const Levels& levels() const { return levels_; }
  [[nodiscard]] const Budget& budget() const { return budget_; }
  [[nodiscard]] const Placement& placement() const { return *at_; }
  /// Of the newest level; none at the start.
  [[nodiscard]] const std::vector<Exchange>& exchanges() const { return tried_.exchanges; }
  /// At the last review.
  [[nodiscard]] const std::vector<int>& unresolved() const { return unresolved_; }
  [[nodiscard]] bool follows() const { return follows_; }

 private:
  [[nodiscard]] Scrutiny scrutiny(double t) const;
  bool adapt(const Survey& survey, const FlowGrid& grid);
  void set_initial_values(const FlowGrid& grid, bool is_steady);

  SpeciesList species_;
  bool follows_;
  const Scene* scene_ = nullptr;
  double refinement_ = 1;

  Levels levels_;
  Pace pace_;
  Budget budget_;
  int steps_unsurveyed_ = 0;
  ImplicitSolver solver_;

  std::unique_ptr<Placement> at_;
  Advanced tried_;
  Pace::Judgement judgement_;
  std::vector<int> unresolved_;
};

/// Of refinement, each of which may halve a cell's size.
inline constexpr int most_passes = 16;

}  // namespace rodfsi
