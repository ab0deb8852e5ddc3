#pragma once

#include "media/carried_stress.h"
#include "transport/polymer/equations.h"

/// What the last solve of the polymer's equations amounts to.
namespace rodfsi {

[[nodiscard]] double polymer_energy(const PolymerSettings& polymer, const PolymerEquations& solved);

/// The dissipation includes what the jumps between cells destroy.
[[nodiscard]] CarriedStress::Powers polymer_powers(const PolymerSettings& polymer, const PolymerEquations& solved);

/// The root of the integral of the squares of some states.
[[nodiscard]] double norm_over_cells(const PolymerEquations& solved, const Vector& states);

/// From the jumps between cells where the polymer is stretched, which is where it forms layers.
void add_stress_errors(const PolymerEquations& solved, const FramedMesh& at, const Domain& domain, double importance,
                       std::vector<CellError>& errors);

}  // namespace rodfsi
