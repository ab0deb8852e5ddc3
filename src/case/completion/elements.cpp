#include "case/completion/elements.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "body/rod/facts.h"
#include "body/rod/shape/ellipse.h"
#include "core/limits.h"

namespace rodfsi {
namespace {

/// Short features may ask for this many elements on one rod. `converge` needs four times as many.
constexpr int most_chosen_elements = limits::elements_per_rod / 4;

/// The angle through which the tangent of the stress-free shape goes.
double total_bend(const RodSettings& rod) {
  constexpr int samples = 1000;
  double sum = 0;
  for (int k = 0; k < samples; ++k) {
    const double s = (k + 0.5) * rod.length / samples;
    sum += std::hypot(rod.reference_curvature(s), rod.lateral.reference(s));
  }
  return sum * rod.length / samples;
}

int default_elements(const Model& model, const ParsedRod& parsed, const RodScales& scales) {
  const RodSettings& rod = parsed.settings;
  // The tension has half the wavelength, and is read from a straight line in each element.
  const double per_wavelength = rod.feedback.reads_value_or_rate(reading_tension) ? 32 : 12;
  const double for_forcing = per_wavelength * scales.wavenumber * rod.length / (2 * pi);
  const double load_number = rod.length * std::sqrt(scales.force / scales.least_bending);
  const double sperm_number =
      model.medium.sperm_number(rod.length, scales.frequency * std::pow(rod.length, 3) / scales.least_bending);
  const double for_response = std::max({1.5 * scales.curvature * rod.length, 2.5 * load_number, 1.5 * sperm_number});
  // The tips of an ellipse are no longer than their radius.
  const double for_ring = rod.ring ? 3 * Ellipse{*rod.ring}.tightest_bend() * rod.length : 0;
  const bool locks = parsed.integration.given == Integration::full &&
                     scales.greatest_axial * square(rod.length) > 1e5 * scales.least_bending;
  // Nothing tells beforehand what waves feedback will make.
  const bool responds = !rod.feedback.responses.empty() && !rod.has_prescribed_shape;
  return round_up(std::max({locks || responds || rod.ring ? 48.0 : 24.0,
                            std::min(std::max({for_forcing, for_ring, 1.5 * total_bend(rod)}), 400.0),
                            std::min(for_response, 96.0)}) -
                  0.05);
}

/// Coarsens the features' elements until they fit the limit, and else leaves the elements equal.
void fit_nodes(RodSettings& rod, int chosen_elements) {
  double coarsening = 1;
  const auto nodes = [&](int elements, int at_most) {
    const double refinement = std::max(static_cast<double>(elements) / chosen_elements, 0.7) / coarsening;
    return fitted_nodes(rod.features, rod.length, rod.length / elements, refinement, at_most);
  };
  while (coarsening < 100 && !nodes(chosen_elements, most_chosen_elements + length_of(rod.features.jumps)))
    coarsening *= 1.25;
  const int at_most = limits::elements_per_rod + length_of(rod.features.jumps) + most_chosen_elements;
  rod.fitted_nodes = nodes(rod.elements, at_most).value_or(std::vector<double>());
}

std::optional<std::string> unresolved_warning(const RodSettings& rod, const std::string& remedy) {
  const std::optional<double> s = unresolved_feature(rod.features, nodes_of(rod));
  if (!s) return std::nullopt;
  return fmt::format(
      "rod '{}' has a jump or a short feature near s = {:.4g}, and its {} elements cannot resolve it; {}", rod.name, *s,
      rod.element_count(), remedy);
}

}  // namespace

std::vector<RodSettings> choose_elements(const ParsedCase& parsed, const std::vector<RodScales>& scales,
                                         Choices& choices, std::vector<std::string>& warnings) {
  // The copies of a repeated rod share each value, as they share its key.
  std::vector<int> wanted(parsed.rods.size(), 0);
  for (int k = 0; k < length_of(parsed.rods); ++k) {
    int& shared = wanted[parsed.rods[k].first_copy];
    shared = std::max(shared, default_elements(parsed.model, parsed.rods[k], scales[k]));
  }
  std::vector<RodSettings> rods;
  std::vector<bool> has_features(parsed.rods.size(), false);
  for (int k = 0; k < length_of(parsed.rods); ++k) {
    RodSettings& rod = rods.emplace_back(parsed.rods[k].settings);
    rod.features = scales[k].features;
    rod.thickness_steps = scales[k].thickness_steps;
    const double plain = rod.length / wanted[parsed.rods[k].first_copy];
    std::erase_if(rod.features.stretches, [&](const Features::Stretch& stretch) { return stretch.size > 0.6 * plain; });
    if (!rod.features.empty()) has_features[parsed.rods[k].first_copy] = true;
  }

  int last_warned = -1;
  for (int k = 0; k < length_of(rods); ++k) {
    RodSettings& rod = rods[k];
    const ParsedRod& keys = parsed.rods[k];
    const int first = keys.first_copy;
    const Spacing spacing =
        choices.settle(keys.spacing, !keys.elements.given && has_features[first] ? Spacing::fitted : Spacing::equal);
    rod.elements = choices.settle(keys.elements, wanted[first]);
    rod.integration = choices.settle(keys.integration, Integration::reduced);
    if (spacing == Spacing::fitted) fit_nodes(rod, wanted[first]);

    std::optional<std::string> warning =
        unresolved_warning(rod, spacing == Spacing::equal ? "leave out its 'elements', or add 'spacing: fitted'"
                                                          : "raise its 'elements', or widen the feature");
    if (const double per_wavelength = 2 * pi * rod.elements / (scales[k].forcing_wavenumber * rod.length);
        per_wavelength <= 2.9) {
      warning = fmt::format(
          "rod '{}' has {:.2g} elements to a wavelength of its forcing, too few to resolve it; "
          "raise its 'elements', or leave the key out",
          rod.name, per_wavelength);
    }
    if (warning && std::exchange(last_warned, first) != first) warnings.push_back(*warning);
  }
  return rods;
}

void keep_nodes(const RodNodes& kept, std::vector<RodSettings>& rods, std::vector<std::string>& warnings) {
  for (std::size_t k = 0; k < std::min(kept.size(), rods.size()); ++k) {
    if (std::exchange(rods[k].fitted_nodes, kept[k]) == kept[k]) continue;
    if (const auto warning = unresolved_warning(rods[k], "start again without --resume")) warnings.push_back(*warning);
  }
}

}  // namespace rodfsi
