#include "study/accuracy/assessment.h"

#include <fmt/format.h>

#include "case/stored_case.h"
#include "mesh/sizing/boundary_nodes.h"
#include "results/folder.h"
#include "results/history.h"
#include "study/accuracy/window_error.h"

namespace rodfsi {
namespace {

// docs/accuracy.md has the reason for each of these.
constexpr double safety_factor = 1.4;
constexpr double least_order = 0.3;
constexpr double least_bar = 0.05;  // of the accuracy
/// Shares of a yardstick that are left of a true zero: by a mesh, by the steps or the elements, and by rounding.
constexpr double zero_on_mesh = 3e-3;
constexpr double trace_on_mesh = 1e-5;
constexpr double zero_in_time = 1e-6;
constexpr double zero_by_rounding = 1e-8;

/// By which a companion's cells, steps or elements are divided. It is coarser, unless the case leaves no room for that.
double companion_factor(const Case& simulated, Source source) {
  const Model& model = simulated.model;
  if (source == Source::mesh) return model.mesh.refinement * 0.7 >= 0.5 ? 0.7 : 1 / 0.7;
  if (source == Source::step) return model.time.tolerance < 0.02 ? 1 / 1.5 : 1.5;
  const bool has_few = std::ranges::any_of(simulated.rods, [](const RodSettings& rod) { return rod.elements < 4; });
  return has_few ? 2 : 0.75;
}

/// From the change that a factor brings to the bar: an error e becomes e / factor^order.
double gain_of(const Model& model, Source source, double factor) {
  return safety_factor / std::abs(std::pow(factor, -assumed_order(model, source)) - 1);
}

/// Cells that follow a formula do not shrink in proportion, so two such meshes may agree and yet both miss this much.
/// The factor is empirical. The calibration bounds it: its layers must lie within their bars, and the bars stay narrow.
double error_left_by_adapting(const Model& model) {
  const FluidSettings& fluid = model.fluid;
  if (fluid.body_force.is_constant() && !fluid.depends_on_place() && !fluid.permeability) return 0;
  return 0.4 * std::min(model.mesh.tolerance, MeshSettings::usual_tolerance) / std::pow(model.mesh.refinement, 4);
}

struct HistoryFacts {
  double work = 0;
  double least_gap = infinity;
  double closest_passage = infinity;  ///< the least gap that has narrowed first, and then opened again
};

HistoryFacts facts_of(const Path& folder, const Case& simulated) {
  constexpr double unknowns_per_triangle = 4.5;
  const std::vector<std::string> names = read_history_names(folder / files::history);
  const HistoryLayout layout(names, {});
  const auto gap = std::ranges::find(names, "min_gap") - names.begin();
  HistoryFacts facts;
  double widest = 0;
  bool has_narrowed = false;
  read_history(folder / files::history, [&](const HistoryRow& row) {
    facts.work += coordinates_of(simulated.model.bodies) + unknowns_per_triangle * row.at(layout.triangles).value_or(0);
    if (gap == std::ssize(row) || !row[gap]) return;
    const double now = row[gap].value_or(0);
    widest = std::max(widest, now);
    if (now < facts.least_gap) {
      facts.least_gap = now;
      has_narrowed = now < 0.8 * widest;
    }
    if (has_narrowed && now > 2 * facts.least_gap) facts.closest_passage = facts.least_gap;
  });
  return facts;
}

class Assessor {
 public:
  Assessor(const Path& folder, const Case& simulated, Summary& summary, Companions& companions)
      : folder_(folder), case_(simulated), summary_(summary), companions_(companions) {
    for (const CheckedValue& value : checked_values(folder, simulated, summary)) result_.values.push_back({value});
  }

  Assessment assess() {
    if (case_.accuracy == 0) {
      add_window_errors(nullptr);
      return result_;
    }
    const HistoryFacts facts = facts_of(folder_, case_);
    result_.work = facts.work;
    const std::vector<Source> sources = sources_of(case_);
    const std::optional<Compared> coarser = compare(first_companion, coarser_settings(case_));
    add_window_errors(coarser ? &*coarser : nullptr);
    add_gap_errors(facts);
    add_path_errors();

    double gain = 0;
    for (const Source source : sources)
      gain = std::max(gain, gain_of(case_.model, source, companion_factor(case_, source)));
    for (AssessedValue& value : result_.values) {
      value.numerical = coarser ? std::max(gain * change_of(value, *coarser), of_paths_[value.name]) : infinity;
      if (sources.size() == 1) value.sources[sources.front()] = value.numerical;
      if (sources == std::vector{Source::mesh} && coarser) {
        follow_trend(value, *coarser, companion_factor(case_, Source::mesh));
        value.numerical = value.sources[Source::mesh];
      }
      judge(value);
      if (value.name == mean_dissipation_name && value.needs_refining() && case_.model.medium.is_meshed)
        value.diverges = has_velocity_jump(case_.model.domain, case_.model.estimated_end());
    }
    const bool is_told_apart = coarser && sources.size() == 1 && !has_settled_itself();
    if (!is_told_apart && std::ranges::any_of(result_.values, &AssessedValue::needs_refining)) tell_apart(sources);
    return result_;
  }

 private:
  struct Compared {
    Path folder;
    RunSpan span;
    Values values;
  };

  [[nodiscard]] bool has_settled_itself() const {
    return summary_.stopped_by == Until::steady || summary_.stopped_by == Until::periodic;
  }

  /// With these, a companion ends when the run did, even if it would settle sooner or later.
  [[nodiscard]] Overrides with_same_end(Overrides changes) const {
    if (has_settled_itself())
      changes.insert(changes.end(), {"time.until=end", fmt::format("time.end={}", summary_.time)});
    return changes;
  }

  std::optional<Compared> compare(const std::string& name, const Overrides& changes) {
    const auto [folder, other] = companions_.run(name, changes, 4 * summary_.steps + 200);
    if (other.status != Status::completed) {
      failure_ = other.message;
      result_.companions_work += result_.work;
      return std::nullopt;
    }
    result_.companions_work += facts_of(folder, case_).work;
    RunSpan span = summary_.span();
    // The two may have ended at different times.
    if (other.time != summary_.time && case_.output.average_is_open) span = other.span();
    span.end = other.time;
    return Compared{folder, span, values_over(folder, case_, span)};
  }

  /// A value that the companion lacks may be anything.
  [[nodiscard]] double change_of(const AssessedValue& value, const Compared& other) const {
    if (value.yardstick == 0 && has_settled_itself()) return 0;  // such as the time of the end
    return other.values.contains(value.name) ? std::abs(other.values.at(value.name) - value.value) : value.scale;
  }

  void add_window_errors(const Compared* companion) {
    const bool is_chosen = case_.output.average_is_open || is_automatic(case_.settings, "output.average");
    if (!is_chosen || case_.model.is_steady() || summary_.stopped_by == Until::steady) return;
    Values own;
    for (const AssessedValue& value : result_.values) own[value.name] = value.value;
    const NearbyValues nearby = nearby_values(folder_, case_, summary_.span(), own);
    std::optional<NearbyValues> of_companion;
    for (AssessedValue& value : result_.values) {
      if (value.yardstick == 0) continue;
      value.window = window_error(value.name, nearby);
      if (companion == nullptr || value.window <= least_bar * case_.accuracy * value.scale) continue;
      if (!of_companion) of_companion = nearby_values(companion->folder, case_, companion->span, companion->values);
      value.window = window_error(value.name, nearby, &*of_companion);
    }
  }

  /// The gap stands for a roughness that the case has not given. That matters in contact, and where bodies pass
  /// closely.
  void add_gap_errors(const HistoryFacts& facts) {
    const ContactSettings& contact = case_.model.contact;
    // A twelfth of a body's width, or a fifth of a rod's thickness.
    const double wider = case_.rods.empty() ? 8 : 2;
    if (!contact.enabled || !is_automatic(case_.settings, "contact.gap") ||
        (facts.least_gap >= contact.gap && facts.closest_passage >= wider * contact.gap))
      return;
    for (const double factor : {wider, 0.5}) {
      const Overrides other_gap{fmt::format("contact.gap={}", rounded(factor * case_.model.contact.gap, 10))};
      const std::optional<Compared> other =
          compare(factor > 1 ? "wider-gap" : "narrower-gap", with_same_end(other_gap));
      if (!other) continue;
      for (AssessedValue& value : result_.values)
        value.gap = safety_factor * change_of(value, *other) / std::abs(factor - 1);
      return;
    }
  }

  /// A tracer's error depends on the very cells that it crosses, so two meshes too often agree by chance, and it
  /// falls only with the first order.
  void add_path_errors() {
    if (case_.tracers.empty() || case_.output.results.empty() || !case_.model.medium.is_meshed) return;
    const double first = companion_factor(case_, Source::mesh);
    const double factor = first < 1 ? std::max(square(first), 0.5 / case_.model.mesh.refinement) : std::sqrt(first);
    const std::optional<Compared> other = compare("other-mesh", with_same_end(refined(case_, Source::mesh, factor)));
    for (const AssessedValue& value : result_.values) {
      if (other && value.is_own)
        of_paths_[value.name] = safety_factor / std::abs(1 / factor - 1) * change_of(value, *other);
    }
  }

  /// Near a singular point a value converges slowly or never. It then drifts one way from round to round, and further
  /// than the usual order foretold.
  void follow_trend(AssessedValue& value, const Compared& coarser, double factor) const {
    if (factor > 1 || !coarser.values.contains(value.name)) return;
    value.mesh_change = value.value - coarser.values.at(value.name);
    if (!case_.refined.trends.contains(value.name)) return;
    const RefinedSettings::Trend& before = case_.refined.trends.at(value.name);
    const double finer = case_.model.mesh.refinement / before.refinement;
    const auto outruns = [&](double order) {
      return (value.value - before.value) / before.change >
             (1 - std::pow(finer, -order)) / (std::pow(factor, -order) - 1);
    };
    const double usual = assumed_order(case_.model, Source::mesh);
    if (finer < 1.2 || value.mesh_change * before.change <= 0) return;
    value.stalls =
        (value.value - before.value) * before.change > 0 && std::abs(value.mesh_change / before.change - 1) < 0.2;
    if (!outruns(usual * 2 / 3)) return;
    const double order = std::clamp(std::log(before.change / value.mesh_change) / std::log(finer), least_order, usual);
    value.diverges |= order == least_order && outruns(2 * least_order) &&
                      std::abs(value.mesh_change) > case_.accuracy * value.scale / 2;
    double& error = value.sources[Source::mesh];
    error = std::max(error, safety_factor * std::abs(value.mesh_change) / (std::pow(factor, -order) - 1));
  }

  void tell_apart(const std::vector<Source>& sources) {
    for (const Source source : sources) {
      double factor = companion_factor(case_, source);
      std::optional<Compared> other = compare(to_string(source), with_same_end(refined(case_, source, factor)));
      if (!other) {
        factor = 1 / factor;
        other = compare(fmt::format("{}-2", to_string(source)), with_same_end(refined(case_, source, factor)));
      }
      if (!other) {
        if (companions_.can_run()) result_.failure = failure_;
        return;
      }
      for (AssessedValue& value : result_.values) {
        value.sources[source] = std::max(gain_of(case_.model, source, factor) * change_of(value, *other),
                                         source == Source::mesh ? of_paths_[value.name] : 0);
        if (source == Source::mesh) follow_trend(value, *other, factor);
      }
    }
    for (AssessedValue& value : result_.values) {
      // One companion may have agreed with the run by chance, but then the first has not.
      const double together = std::isfinite(value.numerical) && !has_settled_itself() ? value.numerical / 2 : 0;
      double sum = 0;
      for (const auto& [source, error] : value.sources) sum += error;
      if (value.numerical > value.goal && !value.is_zero) value.numerical = std::max(sum, together);
      judge(value);
    }
  }

  [[nodiscard]] bool is_zero(const AssessedValue& value) const {
    if (value.at_rest || value.scale + value.numerical <= zero_by_rounding * value.yardstick) return true;
    // Two meshes may leave about the same trace of a zero.
    if (!value.is_own && case_.model.medium.is_meshed &&
        value.scale + value.numerical <= trace_on_mesh * value.yardstick)
      return true;
    if (value.scale > 1.5 * (value.numerical + (value.is_own ? 0 : value.window))) return false;
    if (value.numerical <= zero_in_time * value.yardstick) return true;
    if (!case_.model.medium.is_meshed || value.numerical > zero_on_mesh * value.yardstick) return false;
    // Shorter steps may still bring out a small result, unless the mesh hides it anyway.
    return !value.is_own ||
           (value.sources.contains(Source::mesh) && 3 * value.sources.at(Source::mesh) >= value.numerical);
  }

  void judge(AssessedValue& value) const {
    const double target = case_.accuracy * value.scale;
    const double fixed = value.window + value.gap;
    const double least = std::max(least_bar * case_.accuracy, error_left_by_adapting(case_.model));
    value.numerical = std::max(value.numerical, least * std::min(value.scale, value.yardstick));
    // No setting lessens the rest of the bar. Where that is large, only a result that was asked for is worth a round.
    const bool is_worth_it = value.is_own && case_.refined.rounds == 0;
    value.goal = fixed < 0.85 * target ? std::sqrt(square(target) - square(fixed))
                                       : std::max(target, fixed / (is_worth_it ? 10 : 1));
    value.is_zero = value.numerical > target && is_zero(value);
  }

  const Path& folder_;
  const Case& case_;
  const Summary& summary_;
  Companions& companions_;
  Assessment result_;
  Values of_paths_;
  std::string failure_;  ///< of the last companion that failed
};

}  // namespace

Overrides coarser_settings(const Case& simulated) {
  Overrides changes;
  for (const Source source : sources_of(simulated))
    std::ranges::move(refined(simulated, source, companion_factor(simulated, source)), std::back_inserter(changes));
  return changes;
}

Assessment assess(const Path& folder, const Case& simulated, Summary& summary, Companions& companions) {
  return Assessor(folder, simulated, summary, companions).assess();
}

}  // namespace rodfsi
