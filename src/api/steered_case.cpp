#include "api/steered_case.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include <ranges>

#include "body/rod/facts.h"

namespace rodfsi {
namespace {

constexpr std::size_t most_variants = 16;
/// Of the values that have been reviewed, or of their range if that is less.
constexpr double familiar_margin = 0.2;
/// The defaults have this much to spare.
constexpr double tolerated_coarseness = 1.6;

double viscosity_at_rest(const ViscosityLaw& law) {
  const double at_rest = law(0).value;
  if (!positive.allows(at_rest))
    throw InputError(fmt::format("the viscosity law gives {} at rest; it must be finite and positive there", at_rest));
  return at_rest;
}

/// What the run lacks of the elements and the mesh that another case has chosen.
std::optional<std::string> shortfall(const Case& running, const Case& chosen) {
  for (int k = 0; k < length_of(running.rods); ++k) {
    const RodSettings& has = running.rods[k];
    const RodSettings& needs = chosen.rods[k];
    if (needs.elements > tolerated_coarseness * has.elements)
      return fmt::format("rod {} would get {} elements, and has {}", quote(has.name), needs.elements, has.elements);
    const std::vector<double> nodes = nodes_of(has);
    const std::optional<double> s = unresolved_feature(needs.features, nodes);
    if (s && !unresolved_feature(has.features, nodes)) {
      return fmt::format("rod {} has a jump or a short feature near s = {:.4g} that its elements cannot resolve",
                         quote(has.name), *s);
    }
  }
  const double has = running.model.mesh.near;
  const double needs = chosen.model.mesh.near;
  if (!running.model.medium.is_meshed || has <= tolerated_coarseness * needs) return std::nullopt;
  return fmt::format("'mesh.near' would be {:.3g}, and is {:.3g}", needs, has);
}

/// Flows in and out must balance, whatever their sizes.
bool drives_flow(const std::string& path) {
  return path.starts_with("domain.") || path.starts_with("fluid.ambient") || path.starts_with("fluid.body_force");
}

std::string described(const Constants& values) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : values) parts.push_back(fmt::format("{} = {:.6g}", name, value));
  return fmt::format("with {}", fmt::join(parts, ", "));
}

/// Empty if it has been deleted.
Path working_folder() {
  std::error_code ignored;
  return std::filesystem::current_path(ignored);
}

}  // namespace

SteeredCase::SteeredCase(std::string text, Path file, SimulationOptions options, std::shared_ptr<ProcessPool> workers)
    : text_(std::move(text)),
      file_(std::move(file)),
      folder_(working_folder()),
      options_(std::move(options)),
      workers_(std::move(workers)) {
  if (const ViscosityLaw law = std::exchange(options_.viscosity, {})) {
    if (!read({}, {}, {}).model.medium.is_meshed) {
      throw InputError(fmt::format(
          "{}: a viscosity law needs a flow; give 'fluid.viscosity', not 'slender_body', 'friction' or 'drag'",
          file_.string()));
    }
    // The solver's scales and the case's defaults follow from the viscosity at rest.
    const double at_rest = viscosity_at_rest(law);
    options_.overrides.push_back(fmt::format("fluid.viscosity={}", at_rest));
    // At rest the slope has no effect on the stress, and the solver would divide it by the shear rate.
    options_.viscosity = [law, at_rest](double rate) { return rate == 0 ? Viscosity{at_rest, 0} : law(rate); };
  }
  first_ = read({}, {}, {});
  plain_ = first_;
  stored_ = StoredCase::of(plain_);
  warned_of_.insert(first_.warnings.begin(), first_.warnings.end());
  for (const auto& [name, value] : first_.parameters.values()) reviewed_[name] = {value, value};
}

Case SteeredCase::read(const std::vector<std::string>& choices, RodNodes nodes, const Constants& live) const {
  std::vector<std::string> overrides = options_.overrides;
  overrides.insert(overrides.end(), choices.begin(), choices.end());
  const Path file = working_folder() == folder_ ? file_ : folder_ / file_;
  Case result = parse_case(text_, file, overrides,
                           {.nodes = std::move(nodes), .steering = {true, live}, .readings = first_.readings});
  if (!first_.settings.empty() &&
      (result.geometry.text != first_.geometry.text || digest_of(result.data) != digest_of(first_.data))) {
    throw InputError(
        fmt::format("{}: to change a parameter the case is read again, and its {} has changed since; put that back",
                    file_.string(), result.geometry.text != first_.geometry.text ? "geometry file" : "data"));
  }
  if (options_.viscosity) result.model.fluid.law = options_.viscosity;
  result.model.mesh.workers = workers_;
  return result;
}

Case SteeredCase::read_as(const StoredCase& stored, Case fresh, const Constants& live) const {
  const std::vector<std::string> choices = stored.differences_from(fresh).overrides;
  if (choices.empty() && stored.nodes == StoredCase::of(fresh).nodes) return fresh;
  Case again = read(choices, stored.nodes, live);
  mark_as_chosen(again, fresh.settings);
  return again;
}

void SteeredCase::adopt(const StoredCase& other) {
  const auto [keys, choices] = other.differences_from(plain_);
  if (!keys.empty()) {
    throw InputError(
        fmt::format("the state is of another case, which differs in {}; restore it in a simulation of that",
                    fmt::join(keys, ", ")));
  }
  if (choices.empty() && other.nodes == stored_.nodes) return;
  other.require_nodes_fit(first_);
  plain_ = read_as(other, first_, {});
  stored_ = StoredCase::of(plain_);
  variants_.clear();
}

Model SteeredCase::model_with(const Constants& live) {
  if (live.empty()) return plain_.model;
  Model model = variant_with(live).model;
  const auto estimate = std::make_shared<VariableHistory>(*model.variables.estimate);
  std::ranges::copy(std::views::values(live), estimate->parameters.begin());
  model.variables.estimate = estimate;
  return model;
}

const SteeredCase::Variant& SteeredCase::variant_with(const Constants& live) {
  std::vector<std::string> names;
  for (const auto& [name, value] : live) names.push_back(name);
  if (!variants_.contains(names)) {
    if (variants_.size() == most_variants) variants_.clear();
    // With the first values, so that the model is the same whenever it is made.
    Constants values;
    for (const std::string& name : names) values.emplace(name, first_.parameters.values().at(name));
    const Case again = read_as(stored_, read({}, {}, values), values);
    variants_.emplace(names, Variant{again.model, again.parameters.motions_reading(live)});
  }
  return variants_.at(names);
}

std::optional<std::string> SteeredCase::motion_that_jumps(const Constants& before, const Constants& after, Instant t) {
  if (first_.parameters.motions_reading(after).empty()) return std::nullopt;
  Constants earlier = before;
  for (const auto& [name, value] : after) earlier.emplace(name, first_.parameters.values().at(name));
  const auto history_with = [&](const Constants& values) {
    VariableHistory history = *t.variables;
    history.parameters.assign(std::views::values(values).begin(), std::views::values(values).end());
    return history;
  };
  const VariableHistory old_values = history_with(earlier);
  const VariableHistory new_values = history_with(after);
  for (const Reader& motion : variant_with(after).motions) {
    for (const Function& function : motion.of_time_alone) {
      double size = 0;
      for (int k = 1; k < 8; ++k)
        size = std::max(size, std::abs(function.peek({.t = {scattered(k) * first_.model.time.end, &new_values}})));
      if (std::abs(function.peek({.t = {t, &new_values}}) - function.peek({.t = {t, &old_values}})) > 1e-10 * size)
        return motion.label;
    }
  }
  return std::nullopt;
}

bool SteeredCase::is_familiar(const Constants& live) const {
  return std::all_of(live.begin(), live.end(), [&](const auto& parameter) {
    if (first_.parameters.has_reader(parameter.first, drives_flow)) return false;
    const Vec2& seen = reviewed_.at(parameter.first);
    const double margin = familiar_margin * std::min(seen.cwiseAbs().maxCoeff(), seen.y() - seen.x());
    return parameter.second >= seen.x() - margin && parameter.second <= seen.y() + margin;
  });
}

std::vector<std::string> SteeredCase::review(Constants live) {
  // A rate that holds for a moment would be taken to hold for the whole run, and a support's motion to start elsewhere.
  std::erase_if(live, [&](const auto& parameter) {
    return !first_.parameters.has_reader(parameter.first, [](const std::string& path) {
      return !path.starts_with("variables.") && !path.starts_with("parameters.");
    }) || first_.parameters.has_reader(parameter.first, [](const std::string& path) {
      return path.find(".motion.") != std::string::npos;
    });
  });
  if (is_familiar(live)) return {};
  Case chosen;
  try {
    chosen = read({}, {}, live);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} ({})", error.what(), described(live)));
  }
  for (const auto& [name, value] : live) {
    Vec2& seen = reviewed_.at(name);
    seen = {std::min(seen.x(), value), std::max(seen.y(), value)};
  }
  std::vector<std::string> warnings;
  for (const std::string& warning : chosen.warnings) {
    if (warned_of_.insert(warning).second) warnings.push_back(fmt::format("{} {}", described(live), warning));
  }
  if (const std::optional<std::string> lack = shortfall(plain_, chosen);
      lack && warned_of_.insert("resolution").second) {
    warnings.push_back(fmt::format(
        "{} {}; a run keeps what it chose for the first values, so start with these, or raise its 'elements'",
        described(live), *lack));
  }
  return warnings;
}

}  // namespace rodfsi
