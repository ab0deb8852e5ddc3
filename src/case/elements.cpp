#include "case/elements.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/limits.h"
#include "rod/nodes.h"

namespace rodfsi {
namespace {

/// Short features may ask for this many elements on one rod. `converge` needs four times as many.
constexpr int most_chosen_elements = limits::elements_per_rod / 4;

/// The rod's length over the distance that a beat at its frequency reaches before the fluid damps it.
double sperm_number(const Model& model, const RodSettings& rod, const RodScales& scales) {
  const double compliance = scales.frequency * std::pow(rod.length, 3) / scales.least_bending;
  if (model.has_flow()) return std::cbrt(model.fluid.viscosity * compliance);
  return std::pow((model.drag ? model.drag->normal : 2 * model.friction.value_or(0)) * rod.length * compliance, 0.25);
}

int default_elements(const Model& model, const RodSettings& rod, const RodScales& scales) {
  constexpr double per_wavelength = 12;
  const double for_forcing = per_wavelength * scales.wavenumber * rod.length / (2 * pi);
  const double load_number = rod.length * std::sqrt(scales.force / scales.least_bending);
  const double for_response =
      std::max({0.8 * scales.curvature * rod.length, 2.5 * load_number, 1.5 * sperm_number(model, rod, scales)});
  // A rod that cannot stretch locks a little: its elements bend less freely.
  const bool locks = scales.greatest_axial * square(rod.length) > 1e5 * scales.least_bending;
  return round_up(std::max({locks ? 48.0 : 24.0, std::min(for_forcing, 400.0), std::min(for_response, 96.0)}) - 0.05);
}

/// Coarsens the features' elements until they fit the limit, and else leaves the elements equal.
void fit_nodes(RodSettings& rod, int chosen_elements) {
  double coarsening = 1;
  const auto nodes = [&](int elements, int at_most) {
    const double refinement = std::max(static_cast<double>(elements) / chosen_elements, 1.0) / coarsening;
    return fitted_nodes(rod.features, rod.length, rod.length / elements, refinement, at_most);
  };
  while (coarsening < 100 && !nodes(chosen_elements, most_chosen_elements + length_of(rod.features.jumps)))
    coarsening *= 1.25;
  const int at_most = limits::elements_per_rod + length_of(rod.features.jumps) + most_chosen_elements;
  rod.fitted_nodes = nodes(rod.elements, at_most).value_or(std::vector<double>());
}

}  // namespace

std::optional<std::string> unresolved_warning(const RodSettings& rod, const std::string& remedy) {
  const std::optional<double> s = unresolved_feature(
      rod.features, rod.fitted_nodes.empty() ? equal_nodes(rod.length, rod.elements) : rod.fitted_nodes);
  if (!s) return std::nullopt;
  return fmt::format(
      "rod '{}' has a jump or a short feature near s = {:.4g}, and its {} elements cannot resolve it; {}", rod.name, *s,
      rod.element_count(), remedy);
}

void choose_elements(Draft& draft) {
  std::vector<RodSettings>& rods = draft.model.rods;
  // The copies of a repeated rod share each value, as they share its key.
  std::vector<int> wanted(rods.size(), 0);
  std::vector<bool> has_features(rods.size(), false);
  for (int k = 0; k < length_of(rods); ++k) {
    int& shared = wanted[draft.first_copy[k]];
    shared = std::max(shared, default_elements(draft.model, rods[k], draft.scales[k]));
  }
  for (int k = 0; k < length_of(rods); ++k) {
    const double plain = rods[k].length / wanted[draft.first_copy[k]];
    Features& features = rods[k].features;
    std::erase_if(features.stretches, [&](const Features::Stretch& stretch) { return stretch.size > 0.6 * plain; });
    if (!features.empty()) has_features[draft.first_copy[k]] = true;
  }

  int last_warned = -1;
  for (int k = 0; k < length_of(rods); ++k) {
    RodSettings& rod = rods[k];
    const int first = draft.first_copy[k];
    if (rod.spacing == Spacing::undecided)
      rod.spacing = rod.elements == 0 && has_features[first] ? Spacing::fitted : Spacing::equal;
    if (rod.elements == 0) rod.elements = wanted[first];
    if (rod.spacing == Spacing::fitted) fit_nodes(rod, wanted[first]);

    std::optional<std::string> warning =
        unresolved_warning(rod, rod.spacing == Spacing::equal ? "leave out its 'elements', or add 'spacing: fitted'"
                                                              : "raise its 'elements', or widen the feature");
    if (const double per_wavelength = 2 * pi * rod.elements / (draft.scales[k].forcing_wavenumber * rod.length);
        per_wavelength <= 2.9) {
      warning = fmt::format(
          "rod '{}' has {:.2g} elements to a wavelength of its forcing, too few to resolve it; "
          "raise its 'elements', or leave the key out",
          rod.name, per_wavelength);
    }
    if (warning && std::exchange(last_warned, first) != first) draft.result.warnings.push_back(*warning);
  }
}

}  // namespace rodfsi
