#pragma once

#include <vector>

#include "transport/species/settings.h"

namespace rodfsi {

/// Below this share of a species' size, a source with no finite slope at zero is replaced by a straight line.
inline constexpr double ramp_share = 1e-5;

struct Magnitude {
  bool is_positive = false;
  double least = 0;  ///< a size below which the species has run out, as it does at an order below one
};

/// The sources of all species at some points, and how they change with the values there.
struct Reactions {
  Concentrations rates;
  std::vector<Concentrations> slopes;  ///< of each source, by each species that it reads

  /// A species that cannot be negative may still dip below zero on a mesh. A formula never sees that: it is
  /// continued from zero along its slope. Throws a StepFailure where a source that reads species has no value.
  Reactions(const SpeciesList& species, const std::vector<Vec2>& points, Instant t, const Concentrations& values,
            const std::vector<Magnitude>& magnitudes);

  /// Of a species' source, by the species itself.
  [[nodiscard]] Vector own_slope(const SpeciesList& species, int own) const;

  /// Of each species: its source takes it below zero somewhere.
  std::vector<bool> drains_past_zero;
};

[[nodiscard]] inline bool reacts(const SpeciesList& species) {
  return std::any_of(species.begin(), species.end(), [](const SpeciesSettings& one) { return !one.reads.empty(); });
}

/// Whether a reaction is of an order below one.
[[nodiscard]] inline bool runs_out(const SpeciesList& species) {
  return std::ranges::any_of(species, [](const SpeciesSettings& one) { return !one.steep.empty(); });
}

}  // namespace rodfsi
