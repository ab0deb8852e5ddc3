#include "transport/species/mixture.h"

#include <fmt/format.h>
#include "core/time/step_controller.h"

#include "core/wording.h"

namespace rodfsi {
namespace {

constexpr int many_cells = 20'000;
constexpr double endless = 1e4;  // times of diffusion across the domain

constexpr int most_steps = 3000;
/// A march ends once the values have changed by less than this share of their size in times like the present one,
/// and ever less, while the time has grown so many times.
constexpr double quiet_change = 1e-4;
constexpr double quiet_span = 30;
constexpr double noise = 1e-7;

/// In open space the flow must bring the same value all the time.
void require_steady_far_away(const SpeciesList& species, const Placement& at, const RelativeFlow& drift) {
  for (const SpeciesSettings& one : species) {
    Range far;
    double change = 0;
    for (const FineMesh::Side& side : at.mesh->sides) {
      if (!at.is_far(side)) continue;
      const Vec2 point = at.cells[side.cell].col(3 + side.k);
      const Vec2 along = at.size(side.cell) / 10 * drift.velocity[side.cell].col(3 + side.k).normalized();
      far.include(one.initial(Arguments::at(point)));
      change =
          std::max(change, std::abs(one.initial(Arguments::at(point + along)) - one.initial(Arguments::at(point))) /
                               along.norm() * at.size(side.cell));
    }
    if (change > 2e-3 * far.width() && far.width() > 0) {
      throw Failure(
          fmt::format(
              "species {} has no steady state, because far away its 'initial' changes along the flow past the bodies",
              quote(one.name)),
          "add a 'time' section");
    }
  }
}

/// Reactions may have several steady states, and then only their path in time tells which is reached. There is one if
/// the boundary fixes the level of each species, and the Jacobian of the sources is triangular with no positive
/// diagonal.
bool has_one_steady_state(const Mixture& mixture, const RelativeFlow& drift) {
  const SpeciesList& species = mixture.species();
  if (!reacts(species)) return true;
  const Placement& at = mixture.placement();
  std::vector<double> sizes;
  for (int k = 0; k < length_of(species); ++k) {
    const Equations equations = assemble(species[k], at, drift, {}, 0);
    // The horizon's value follows the reactions.
    const bool is_held = equations.is_anchored && at.domain->is_bounded();
    if (!is_held || (!species[k].reads.empty() && species[k].reads.back() > k)) return false;
    Range seen = at.range(mixture.levels()[0].values[k]);
    seen.include(equations.admitted);
    sizes.push_back(std::max(seen.high, -seen.low));
    if (seen.low < 0 || seen.high == infinity) return false;
  }
  std::replace(sizes.begin(), sizes.end(), 0.0, +*std::max_element(sizes.begin(), sizes.end()));
  for (const double share : {0.0, 0.01, 0.1, 0.25, 0.5, 0.75, 1.0, 2.0}) {
    Concentrations values;
    for (const double size : sizes) values.emplace_back(Vector::Constant(length_of(at.nodes), share * size));
    const Reactions reactions(species, at.nodes, {}, values, std::vector(species.size(), Magnitude{true}));
    for (int k = 0; k < length_of(species); ++k) {
      if (reactions.own_slope(species, k).maxCoeff() > 0) return false;
    }
  }
  return *std::max_element(sizes.begin(), sizes.end()) > 0;
}

/// The time of the fastest process at the start.
double first_time(const Mixture& mixture, const RelativeFlow& drift, double length) {
  const SpeciesList& species = mixture.species();
  const Reactions reactions(species, mixture.placement().nodes, {}, mixture.levels()[0].values,
                            magnitudes_of(mixture.levels()[0]));
  double rate = 0;
  for (int k = 0; k < length_of(species); ++k) {
    const double reacting = species[k].steep.empty() ? reactions.own_slope(species, k).lpNorm<Eigen::Infinity>() : 0;
    rate = std::max({rate, species[k].diffusivity / square(length), reacting});
  }
  for (const FineMesh::Side& side : mixture.placement().mesh->sides) {
    if (!mixture.placement().is_far(side))
      rate = std::max(rate, drift.velocity[side.cell].colwise().norm().maxCoeff() / length);
  }
  return 1 / rate;
}

class SteadySearch {
 public:
  SteadySearch(Mixture& mixture, const RunContext& run, const FlowStep& step)
      : mixture_(mixture),
        run_(run),
        step_(step),
        flow_(step),
        frame_(flow_.positions.size(), steady_frame(step, flow_, run.scene)) {}

  double longest_step() {
    const RelativeFlow first = place();
    require_steady_far_away(mixture_.species(), mixture_.placement(), first);
    double least_diffusivity = infinity;
    for (const SpeciesSettings& one : mixture_.species())
      least_diffusivity = std::min(least_diffusivity, one.diffusivity);
    const double dt = endless * box_of(flow_.positions).extent().squaredNorm() / least_diffusivity;
    const double length = usual_length(run_.scene);
    if (has_one_steady_state(mixture_, first)) return dt;
    return march(first_time(mixture_, first, length), square(length) / least_diffusivity, dt);
  }

  void settle(double dt) {
    for (int pass = 0, before = 0;; ++pass) {
      mixture_.settle(place(), dt);
      // The last passes go to a few corners, which are not worth a large solve each.
      const int cells = length_of(mixture_.placement().cells);
      if (!mixture_.refine_steady(
              step_.grid, pass < most_passes && (cells > 1.05 * std::exchange(before, cells) || cells < many_cells)))
        return;
    }
  }

 private:
  RelativeFlow place() { return flow_past(frame_, step_, flow_, mixture_.place(flow_.positions, step_.q)); }

  /// Follows the species through time until they are at rest, and returns when that is.
  double march(double first, double earliest, double latest) {
    StepController controller({.step = 1e-4 * first,
                               .tolerance = run_.tolerance,
                               .max_step = 1e3 * latest,
                               .shortest_step = 1e-13 * first,
                               .transient = first / 20,
                               .highest_order = highest_field_order});
    double quiet_since = infinity;
    Change last;
    for (int tries = 0; tries < most_steps && mixture_.levels()[0].t < 1e3 * latest; ++tries) {
      Step step = controller.propose(mixture_.levels()[0].t, infinity);
      step.first = step.last = step.next_first = 0;  // the case itself stands still
      try {
        if (!controller.judge(step, std::array{mixture_.attempt(place(), step, step_.q)})) continue;
      } catch (const StepFailure&) {
        controller.shorten(step);
        if (controller.has_run_out(step.from)) throw;
        continue;
      }
      mixture_.commit(step);
      controller.commit(step);
      Change change = change_between(mixture_.levels()[1], mixture_.levels()[0]);
      change.share *= step.to / step.dt();
      const bool is_fading = change.share <= std::max(std::exchange(last, change).share, noise) || step.to > latest;
      quiet_since = change.share < quiet_change && is_fading ? std::min(quiet_since, step.to) : infinity;
      if (step.to > std::max(quiet_span * quiet_since, earliest)) return step.to;
      mixture_.review(step, step_.grid);
    }
    throw no_steady_state(mixture_.species()[last.species]);
  }

  Mixture& mixture_;
  const RunContext& run_;
  const FlowStep& step_;
  CarryingFlow flow_;
  std::vector<Vec2> frame_;  ///< its velocity, at each of the flow's nodes
};

}  // namespace

void find_steady_state(Mixture& mixture, const RunContext& run, const FlowStep& step, double& dt) {
  SteadySearch search(mixture, run, step);
  if (dt == 0) dt = search.longest_step();
  search.settle(dt);
}

}  // namespace rodfsi
