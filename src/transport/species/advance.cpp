#include "transport/species/advance.h"

#include <fmt/format.h>

#include "core/wording.h"

namespace rodfsi {
namespace {

/// Against a step's own error, which is all that there is to correct, but at a start against its whole change.
constexpr double step_tolerance = 1e-3;
constexpr double first_tolerance = 1e-6;
/// In open space a total takes in what a solve leaves over on an enormous area.
constexpr double open_tolerance = 1e-9;
constexpr double steady_tolerance = 1e-8;

constexpr int most_settling_steps = 100;
constexpr int most_steady_iterations = 50;
constexpr double first_blur = 0.1;  // of a species' largest value
constexpr double settled_change = 1e-5;
constexpr double negligible_share = 1e-6;

double solver_tolerance(const Domain& domain, const FieldWeights& weights) {
  if (!domain.is_bounded()) return open_tolerance;
  return weights.guess.size() > 2 ? step_tolerance : first_tolerance;
}

/// Takes the values at infinity a step on, and all others by as much, so that the far field needs no correction.
/// Returns the sources there.
std::vector<double> advance_far(const SpeciesProblem& now, const TimeDerivative& backward, Instant t, Level& level) {
  std::vector<double> rates(now.species.size(), 0.0);
  const std::vector<Vec2> point = far_point(now.at);
  if (point.empty()) return rates;
  Concentrations far;
  for (const Inventory& inventory : level.inventories) far.emplace_back(Vector::Constant(1, inventory.far));
  const Reactions reactions = solve_alone({now.species, point, t, backward, magnitudes_of(level), 0}, far);
  for (int k = 0; k < length_of(far); ++k) {
    if (now.species[k].source.is_zero()) far[k][0] = level.inventories[k].first_far;
    level.values[k].array() += far[k][0] - std::exchange(level.inventories[k].far, far[k][0]);
    rates[k] = reactions.rates[k][0];
  }
  return rates;
}

std::vector<Equations> assemble_all(const SpeciesProblem& now, const Level& level, Instant t) {
  std::vector<Equations> equations;
  equations.reserve(now.species.size());
  for (int k = 0; k < length_of(now.species); ++k)
    equations.push_back(
        assemble(now.species[k], now.at, now.drift, t, level.inventories[k].far - level.inventories[k].first_far));
  return equations;
}

/// Nothing holds such a species' level but its total, so what enters and what leaves must agree.
void keep_total(const SpeciesProblem& now, int index, const Equations& equations, const Vector& source, Level& level) {
  Vector& values = level.values[index];
  const Exchange exchange = exchange_of(now.species[index], equations, *now.at.mesh, values, 0);
  const double gain = now.at.integrals.dot(source) - exchange.net;
  if (std::abs(gain) > 0.01 * (now.at.integrals.dot(source.cwiseAbs()) + exchange.gross)) {
    throw Failure(fmt::format("species {} has no steady state, because its total changes at the rate {:.4g}",
                              quote(now.species[index].name), gain),
                  "give a boundary a 'value' or an 'absorption', or add a 'time' section");
  }
  const Inventory& inventory = level.inventories[index];
  if (now.at.domain->is_bounded())
    values.array() += (inventory.total - now.budget.total(now.at, values, 0)) / now.at.area();
}

/// What errors count against: how uneven the field is, or if it is even, how far it has come or has yet to fall.
double size_of(const Placement& at, const Vector& values, const Inventory& inventory) {
  return std::max(at.rms_about(values, at.usual(values)),
                  std::min(at.rms(values), at.rms_about(values, inventory.first_usual)));
}

}  // namespace

std::vector<Magnitude> magnitudes_of(const Level& level, double negligible) {
  std::vector<Magnitude> magnitudes;
  magnitudes.reserve(level.inventories.size());
  for (const Inventory& inventory : level.inventories)
    magnitudes.push_back({inventory.low >= 0, negligible * inventory.largest_rms});
  return magnitudes;
}

Change change_between(const Level& before, const Level& after) {
  Change largest;
  for (int k = 0; k < length_of(after.values); ++k) {
    const Inventory& inventory = after.inventories[k];
    const double size = std::max({after.values[k].lpNorm<Eigen::Infinity>(), inventory.widest, inventory.largest_rms,
                                  std::abs(inventory.first_usual), 1e-200});
    if (const double own = (after.values[k] - before.values[k]).lpNorm<Eigen::Infinity>() / size; own > largest.share)
      largest = {own, k};
  }
  return largest;
}

Failure no_steady_state(const SpeciesSettings& species) {
  return {fmt::format("species {} reaches no steady state", quote(species.name)),
          "look for a 'source' that keeps it growing or oscillating, or add a 'time' section"};
}

SpeciesSolution advance(const SpeciesProblem& now, const TimeLevels<Level>& levels, const Step& step, const Vector& q) {
  const FieldWeights weights(levels, step);
  SpeciesSolution next{{step.to, q, {}, levels[0].inventories}};
  Level& level = next.level;
  TimeDerivative backward{1 / weights.gamma};
  TimeDerivative far_backward = backward;
  for (int k = 0; k < length_of(now.species); ++k) {
    const auto values_of = [k](const Level& old) -> const Vector& { return old.values[k]; };
    const auto far_of = [k](const Level& old) { return old.inventories[k].far; };
    level.values.push_back(levels.sum(weights.guess, values_of));
    level.inventories[k].far = levels.sum(weights.guess, far_of);
    backward.known.emplace_back(backward.rate * levels.sum(weights.base, values_of));
    far_backward.known.emplace_back(Vector::Constant(1, backward.rate * levels.sum(weights.base, far_of)));
  }
  const std::vector<double> far_rates = advance_far(now, far_backward, step.end(), level);
  const std::vector<Equations> equations = assemble_all(now, level, step.end());
  // On the way to a steady state the case's time stands still, and the steps get so long that any remnant adds up.
  const double negligible = step.last > 0 ? negligible_share : 0;
  const Reactions reactions =
      now.solver.solve({now.species, now.at.nodes, step.end(), backward, magnitudes_of(level, negligible),
                        solver_tolerance(*now.at.domain, weights)},
                       now.at.mesh->pattern, equations, level.values);

  for (int k = 0; k < length_of(now.species); ++k) {
    Inventory& inventory = level.inventories[k];
    Vector& values = level.values[k];
    const Exchange& exchange =
        next.exchanges.emplace_back(exchange_of(now.species[k], equations[k], *now.at.mesh, values, inventory.far));
    const Vector source = reactions.rates[k].array() - far_rates[k];
    const double wanted =
        (now.budget.total(now.at, source, 0) - exchange.net +
         backward.rate * levels.sum(weights.base, [k](const Level& old) { return old.inventories[k].total; })) /
        backward.rate;
    // A total that is renewed within one step is held by its fluxes, and would only be pushed off.
    const double renewed = (exchange.gross + now.at.integrals.dot(source.cwiseAbs())) / backward.rate;
    const double stock = now.at.integrals.cwiseAbs().dot((values.array() - inventory.far).abs().matrix());
    widen_bounds(inventory, now.species[k], equations[k], reactions.drains_past_zero[k]);
    now.budget.settle(now.at, values, inventory, wanted, renewed > 0 ? 1 / (1 + std::pow(renewed / stock, 4)) : 1);
  }
  return next;
}

SpeciesSolution solve_steady_state(const SpeciesProblem& now, Level level, double longest) {
  double dt = longest;
  std::vector<Equations> equations;
  Change change;
  // Where a species runs out, Newton's method moves that front by a cell at a time, unless it is blurred at first.
  double blur = runs_out(now.species) ? first_blur : 0;
  for (int step = 0; step < most_settling_steps; ++step) try {
      Level next = level;
      TimeDerivative backward{1 / dt};
      TimeDerivative far_backward = backward;
      for (int k = 0; k < length_of(now.species); ++k) {
        backward.known.emplace_back(level.values[k] / dt);
        far_backward.known.emplace_back(Vector::Constant(1, level.inventories[k].far / dt));
      }
      advance_far(now, far_backward, {}, next);
      if (equations.empty() || !now.at.domain->is_bounded()) equations = assemble_all(now, next, {});
      std::vector<Magnitude> magnitudes = magnitudes_of(next);
      for (int k = 0; k < length_of(now.species); ++k) {
        const double admitted = equations[k].admitted.high;
        magnitudes[k].least =
            blur * std::max(next.values[k].lpNorm<Eigen::Infinity>(), admitted < infinity ? admitted : 0);
      }
      const Reactions reactions = now.solver.solve(
          {now.species, now.at.nodes, {}, backward, magnitudes, steady_tolerance, most_steady_iterations},
          now.at.mesh->pattern, equations, next.values);

      for (int k = 0; k < length_of(now.species); ++k) {
        if (!equations[k].is_anchored && now.species[k].reads.empty())
          keep_total(now, k, equations[k], reactions.rates[k], next);
        widen_bounds(next.inventories[k], now.species[k], equations[k], reactions.drains_past_zero[k]);
        next.inventories[k].widest = std::max(next.inventories[k].widest, now.at.range(next.values[k]).width());
      }
      change = change_between(level, next);
      level = std::move(next);
      const bool was_blurred = blur > 2 * negligible_share;
      if (was_blurred) blur /= 10;
      if (was_blurred || dt < longest || change.share > settled_change) {
        dt = std::min(30 * dt, longest);
        continue;
      }
      SpeciesSolution steady{std::move(level)};
      for (int k = 0; k < length_of(now.species); ++k)
        steady.exchanges.push_back(exchange_of(now.species[k], equations[k], *now.at.mesh, steady.level.values[k], 0));
      return steady;
    } catch (const StepFailure&) {
      dt /= 1000;
    }
  throw no_steady_state(now.species[change.species]);
}

SpeciesErrors step_errors(const TimeLevels<Level>& levels, const Step& step, double tolerance, const Placement& at,
                          Level& tried) {
  SpeciesErrors all;
  double largest = 0;
  for (int k = 0; k < length_of(tried.values); ++k) {
    const Vector& values = tried.values[k];
    const auto values_of = [k](const Level& level) -> const Vector& { return level.values[k]; };
    Inventory& inventory = tried.inventories[k];
    const double size = size_of(at, values, inventory);
    inventory.largest_rms = std::max(inventory.largest_rms, size);

    // Just after a start the change to come stands in for the size. A first step must not outrun a reaction, though.
    const double coming = at.rms(values - values_of(levels[0])) * step.transient() / step.dt();
    double scale = std::max({size, least_size_share * inventory.largest_rms, coming, 1e-7 * at.rms(values), 1e-200});
    if (const double before = std::max(levels[0].inventories[k].widest, at.rms(values_of(levels[0])));
        step.is_first() && before > 0)
      scale = 5 * std::max(before, inventory.widest);

    const StepReport own{local_errors(levels, step, highest_field_order, [&](const std::vector<double>& weights) {
      return at.rms(values - levels.sum(weights, values_of)) / (tolerance * scale);
    })};
    all.errors.resize(own.errors.size());
    std::ranges::transform(own.errors, all.errors, all.errors.begin(), std::ranges::max);
    if (own.error(step.order) > std::exchange(largest, std::max(largest, own.error(step.order)))) all.worst = k;
  }
  return all;
}

}  // namespace rodfsi
