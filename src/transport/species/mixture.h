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
  void start(const RunContext& run, const FlowGrid& grid, Instant now);
  [[nodiscard]] bool needs_layers() const { return needs_layers_; }
  void ask_for_layers(const FlowGrid& grid, WantedSizes& wanted);
  void change_mesh(const FlowGrid& from, const FlowGrid& to);
  void forget_factorizations() { solver_.forget(); }

  /// Each try starts by placing the mesh, with the flow's nodes there.
  const Placement& place(const std::vector<Vec2>& flow_nodes, const Vector& q);
  [[nodiscard]] StepReport attempt(const RelativeFlow& drift, const Step& step, const Vector& q);
  void commit(const Step& step);
  /// Takes the state that steps of this length lead to.
  void settle(const RelativeFlow& drift, double dt);

  /// These two fit the cells to the newest values, which ends the placement. The first does so every few steps.
  void review(const Step& step, const FlowGrid& grid);
  [[nodiscard]] bool refine_steady(const FlowGrid& grid, bool may_refine);

  [[nodiscard]] const SpeciesList& species() const { return species_; }
  [[nodiscard]] const Levels& levels() const { return levels_; }
  [[nodiscard]] const MassBalance& budget() const { return budget_; }
  [[nodiscard]] const Placement& placement() const { return *at_; }
  /// These three are of the last try. There are no exchanges at the start.
  [[nodiscard]] const Level& tried() const { return tried_.level; }
  [[nodiscard]] int worst() const { return worst_; }
  [[nodiscard]] const std::vector<Exchange>& exchanges() const { return tried_.exchanges; }
  /// At the last review.
  [[nodiscard]] const std::vector<ErrorIndicator::Unresolved>& unresolved() const { return unresolved_; }
  [[nodiscard]] bool follows() const { return follows_; }

 private:
  [[nodiscard]] IndicatorSettings indicator_settings(Instant t) const;
  [[nodiscard]] IndicatorSettings steady_settings() const;
  [[nodiscard]] ErrorIndicator indicator(const FlowGrid& grid, const Level& level,
                                         const IndicatorSettings& settings) const;
  [[nodiscard]] ErrorIndicator indicator_of_newest(const FlowGrid& grid);
  void heed(const ErrorIndicator& survey, const FlowGrid& grid);
  bool adapt(const ErrorIndicator& survey, const FlowGrid& grid);
  void set_initial_values(const FlowGrid& grid, double end_time);

  SpeciesList species_;
  bool follows_;
  const Scene* scene_ = nullptr;
  double refinement_ = 1;
  double tolerance_ = 0;
  bool is_steady_ = false;

  Levels levels_;
  TransferNoise noise_;
  double transient_end_ = 0;
  const VariableHistory* variables_ = nullptr;
  MassBalance budget_;
  int steps_unsurveyed_ = 0;
  bool needs_layers_ = false;
  int layers_asked_ = 0;  ///< how often in a row
  ImplicitSolver solver_;

  std::unique_ptr<Placement> at_;
  SpeciesSolution tried_;
  int worst_ = 0;
  std::vector<ErrorIndicator::Unresolved> unresolved_;
};

/// Of refinement, each of which may halve a cell's size.
inline constexpr int most_passes = 16;

/// Takes a mixture from its start to the state that it tends to in a steady flow, and leaves it placed. Throws a
/// Failure if there is none. `dt` is the step that holds it there: 0 until that has been found on some mesh.
void find_steady_state(Mixture& mixture, const RunContext& run, const FlowStep& step, double& dt);

}  // namespace rodfsi
