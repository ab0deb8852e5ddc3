#include "study/accuracy/error_bars.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "study/accuracy/window_error.h"

namespace rodfsi {
namespace {

/// For a warning, a window must change a value by this share, and without a companion by the next of its yardstick.
constexpr double plain_transient = 0.03;
constexpr double unchecked_noise = 3e-3;
constexpr std::size_t most_values_named = 4;

bool depends_on_gap(const AssessedValue& value, const Case& simulated) {
  return value.gap > std::min(value.window, simulated.accuracy * value.scale);
}

/// Why a bar is too large, or nothing.
std::string cause_of(const AssessedValue& value, const Case& simulated, const Summary& summary) {
  const double allowed = simulated.accuracy > 0
                             ? simulated.accuracy * value.scale
                             : std::max(plain_transient * value.scale, unchecked_noise * value.yardstick);
  if (value.diverges)
    return "it does not converge as the mesh is refined, so the exact one is singular, as at a corner or where a "
           "wall's velocity jumps; round or smooth that";
  if (value.is_zero || value.at_rest || value.bar() <= allowed) return "";
  if (value.needs_refining() && value.numerical > value.window + value.gap) {
    const std::string& failure = simulated.refined.failure;
    if (!failure.empty()) return fmt::format("a finer run has failed ({})", failure);
    if (value.sources.empty()) return "the run has not been refined for it; put it into the case, and run that anew";
    const auto largest = std::ranges::max_element(value.sources, {}, [](const auto& entry) { return entry.second; });
    return fmt::format("the budget for refining has run out; to go on, start from --set {}",
                       fmt::join(refined(simulated, largest->first, 2), " --set "));
  }
  if (depends_on_gap(value, simulated))
    return fmt::format(
        "it depends on 'contact.gap', which the program has chosen as {:.3g}; give the roughness of your surfaces for "
        "it",
        simulated.model.contact.gap);
  return "the window of the means still holds a transient, or part of a beat; " +
         window_remedy(simulated, summary.span());
}

void take_out(const AssessedValue& value, const std::string& reason, Summary& summary) {
  for (Answer& answer : summary.results) {
    if (value.is_own && answer.name == value.name) answer = {.name = value.name, .reason = reason};
  }
  if (value.is_own) return;
  if (value.name == mean_dissipation_name) summary.means.dissipation.reset();
  for (int k = 0; k < length_of(summary.body_names); ++k) {
    for (int axis = 0; axis < 3; ++axis) {
      if (value.name == mean_velocity_name(summary.body_names[k], axis)) summary.means.bodies[k].mean_velocity.reset();
    }
  }
}

}  // namespace

void add_error_bars(const Case& simulated, const Assessment& assessment, Summary& summary) {
  summary.errors.clear();
  summary.refined = simulated.refined.overrides();
  std::map<std::string, std::vector<std::string>> by_cause;
  for (AssessedValue value : assessment.values) {
    if (!std::isfinite(value.numerical)) continue;
    value.diverges |= value.stalls && value.needs_refining();  // to the last round, as a logarithm does
    const std::string cause = cause_of(value, simulated, summary);
    // A run that has no beat, or that a condition ends, is meant to be a transient.
    const bool is_meant =
        summary.stopped_by == Until::condition || (!value.is_own && summary.span().whole_periods() == 0);
    // A swimmer's surroundings change as it goes, so a slight drift is usual.
    const bool is_slight = value.window < plain_transient * value.scale;
    const bool is_told = value.needs_refining() ||
                         (value.diverges || depends_on_gap(value, simulated) ? value.is_own : !is_meant && !is_slight);
    if (!cause.empty() && is_told)
      by_cause[cause].push_back(
          value.diverges ? value.name : fmt::format("{} = {:.3g} +- {:.2g}", value.name, value.value, value.bar()));
    if (simulated.accuracy == 0) continue;
    ErrorBar bar{value.is_zero ? std::max(value.bar(), std::abs(value.value)) : value.bar(), cause, value.is_zero};
    if (value.diverges) {
      bar.reason = fmt::format("it is {:.3g} on the finest mesh, but {}", value.value, cause);
      take_out(value, bar.reason, summary);
    } else if (value.needs_refining() && value.numerical > value.scale) {
      bar.reason =
          fmt::format("it is {:.3g} +- {:.2g}, so not even its sign is sure, and {}", value.value, bar.size, cause);
      take_out(value, bar.reason, summary);
    }
    summary.errors.emplace(value.name, bar);
  }

  std::erase_if(summary.warnings,
                [&](const std::string& warning) { return std::ranges::count(summary.result_warnings, warning) > 0; });
  summary.result_warnings.clear();
  for (auto& [cause, values] : by_cause) {
    if (values.size() > most_values_named) {
      values[most_values_named] = fmt::format("and {} more", values.size() - most_values_named);
      values.resize(most_values_named + 1);
    }
    summary.result_warnings.push_back(fmt::format("{}: {}", fmt::join(values, ", "), cause));
  }
  if (!assessment.failure.empty())
    summary.result_warnings.push_back(
        fmt::format("the results could not be checked in full, since a run with other settings has failed ({})",
                    assessment.failure));
  summary.warnings.insert(summary.warnings.end(), summary.result_warnings.begin(), summary.result_warnings.end());
}

}  // namespace rodfsi
