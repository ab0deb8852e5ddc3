#include "study/accuracy/refining.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

#include "core/limits.h"

namespace rodfsi {
namespace {

/// The budget is so many first runs, or for a long one fewer.
constexpr double most_runs = 60;
constexpr double least_runs = 10;
constexpr double long_work = 2e8;
constexpr int most_rounds = 4;

constexpr double aim = 0.6;            // of the goal
constexpr double with_check = 1.6;     // a round's work, over that of its run
constexpr double least_factor = 1.25;  // a smaller one is lost in noise

using Factors = std::map<Source, double>;

double most_factor(const Case& simulated, Source source) {
  const Model& model = simulated.model;
  if (source == Source::mesh) return std::min(2.0, 64 / model.mesh.refinement);
  if (source == Source::step) {
    if (!model.time.is_adaptive()) return 8;
    return model.time.tolerance > 1e-10 ? 5 : 1;
  }
  double factor = 2;
  for (const RodSettings& rod : simulated.rods)
    factor = std::min(factor, 0.999 * limits::elements_per_rod / rod.elements);
  return factor;
}

/// A bar assumes the lowest order that is likely, but it usually falls faster.
double usual_order(const Model& model, Source source) {
  if (source == Source::step) return model.time.scheme == Scheme::bdf ? 3 : assumed_order(model, source);
  return 1.4 * assumed_order(model, source);
}

/// Each source that has a fair share of a bar gets its part of the goal.
Factors wanted_factors(const Case& simulated, const Assessment& assessment) {
  Factors factors;
  for (const AssessedValue& value : assessment.values) {
    if (!value.needs_refining() || value.sources.empty()) continue;
    const double largest = std::ranges::max(value.sources | std::views::values);
    const auto matters = [&](double error) { return error > 0 && error >= largest / 4; };
    const auto count = static_cast<double>(std::ranges::count_if(value.sources | std::views::values, matters));
    for (const auto& [source, error] : value.sources) {
      if (!matters(error)) continue;
      const double order = usual_order(simulated.model, source);
      const double excess = std::max(error, value.numerical / count) * count / (aim * value.goal);
      const double factor =
          std::min(std::max(std::pow(excess, 1 / order), least_factor), most_factor(simulated, source));
      if (factor >= least_factor) factors[source] = std::max(factors[source], factor);
    }
  }
  return factors;
}

/// Over that of the last run.
double work_ratio(const Model& model, const Factors& factors) {
  double ratio = 1;
  for (const auto& [source, factor] : factors) {
    if (source == Source::mesh) ratio *= square(factor);
    if (source == Source::step) ratio *= factor;
    if (source == Source::rod) ratio *= model.medium.is_meshed && !model.is_steady() ? 1 : factor;
  }
  return ratio;
}

Case with_settings(const Path& folder, const Case& simulated, const Overrides& changes) {
  Case next = variant_of(simulated, folder, changes);
  for (const std::string& change : changes) {
    const std::size_t sign = change.rfind('=');
    const std::string key = change.substr(0, sign);
    const Setting first = simulated.settings.contains(key) ? simulated.settings.at(key) : Setting();
    next.refined.keys.try_emplace(key, RefinedSettings::Key{first}).first->second.value = change.substr(sign + 1);
  }
  return next;
}

}  // namespace

std::optional<Case> refine_further(const Path& folder, const Case& simulated, const Summary& summary,
                                   const Assessment& assessment, const RunHooks& hooks) {
  const RefinedSettings& so_far = simulated.refined;
  if (!assessment.failure.empty() || !so_far.failure.empty() || so_far.rounds == most_rounds) return std::nullopt;
  const double work = assessment.work;
  const double budget =
      so_far.rounds > 0 ? so_far.work_left : std::clamp(long_work, least_runs * work, most_runs * work);
  const double left = budget - work - assessment.companions_work;

  Factors factors = wanted_factors(simulated, assessment);
  while (!factors.empty() && with_check * work * work_ratio(simulated.model, factors) > left) {
    for (auto& [source, factor] : factors) factor = std::pow(factor, 0.9);
    std::erase_if(factors, [](const auto& entry) { return entry.second < least_factor; });
  }
  if (factors.empty()) return std::nullopt;

  Overrides changes;
  Overrides undoing;
  for (const auto& [source, factor] : factors) {
    std::ranges::move(refined(simulated, source, rounded(factor, 2)), std::back_inserter(changes));
    std::ranges::move(refined(simulated, source, 1), std::back_inserter(undoing));
  }
  std::optional<Case> next;
  try {
    next = with_settings(folder, simulated, changes);
  } catch (const InputError&) {
    return std::nullopt;  // it is beyond a limit of size
  }
  RefinedSettings& record = next->refined;
  ++record.rounds;
  record.work_left = left;
  record.seconds = summary.wall_seconds;
  record.undoing = std::move(undoing);
  for (const AssessedValue& value : assessment.values) {
    if (value.mesh_change != 0 && factors.contains(Source::mesh))
      record.trends[value.name] = {simulated.model.mesh.refinement, value.value, value.mesh_change};
  }
  const double of_steps = factors.contains(Source::step) ? factors.at(Source::step) : 1;
  const double steps_left = summary.steps * of_steps * left / (work * work_ratio(simulated.model, factors));
  record.most_steps = static_cast<int>(std::min<double>(2 * steps_left + 200, limits::steps));

  const auto excess = [](const AssessedValue& value) {
    return value.needs_refining() ? value.numerical / value.goal : 0;
  };
  const AssessedValue& worst = *std::ranges::max_element(assessment.values, {}, excess);
  hooks.announce(fmt::format(
      "{} = {:.4g} +- {:.2g} is not accurate enough; running again with {} ({:.0f} times the work of this run is left)",
      worst.name, worst.value, worst.bar(), fmt::join(changes, " "), left / work));
  return next;
}

Case undo_refining(const Path& folder, const Case& simulated, const Summary& failed) {
  Case before = with_settings(folder, simulated, simulated.refined.undoing);
  before.refined.failure = failed.message;
  before.refined.seconds = failed.wall_seconds;
  before.refined.most_steps = 0;
  before.refined.undoing.clear();
  return before;
}

}  // namespace rodfsi
