#pragma once

#include <optional>
#include <vector>

#include "coupling/passengers/probes.h"
#include "transport/species/advance.h"

namespace rodfsi {

/// What the history says of one species.
struct Readings {
  std::optional<double> total;
  std::optional<double> variance;
  std::vector<std::optional<double>> fluxes;  ///< of each condition
  std::vector<std::optional<double>> probes;
  std::vector<Gauge> gauges;
  /// In open space: it differs from its far value on most of the horizon, so its results depend on where that is.
  bool fills_space = false;
};

/// Without exchanges there are no fluxes yet.
[[nodiscard]] std::vector<Readings> read_species(const SpeciesList& species, const Advanced& state, const Placement& at,
                                                 const Budget& budget);

void read_probes(const std::vector<Probe>& probes, const FlowGrid& grid, const FineMesh& mesh, const Level& level,
                 std::vector<Readings>& readings);

/// The columns refer to the readings.
void add_species_columns(const SpeciesSettings& species, const std::vector<Probe>& probes, const Readings& readings,
                         Columns& columns);

}  // namespace rodfsi
