#pragma once

#include <vector>

#include "fluid/space.h"

namespace rodfsi {

/// What a fluid's formulas give at the points of the fine rule, as far as that does not depend on the flow.
class Coefficients {
 public:
  /// Throws a Failure where they are not positive, or range too widely for the digits of a solve.
  void sample(const FluidSettings& fluid, const Space& space, const std::vector<Vec2>& positions, double t);

  [[nodiscard]] double viscosity(int cell, int point) const { return viscosities_[points_ * cell + point]; }
  [[nodiscard]] bool is_porous() const { return !resistivities_.empty(); }
  /// One over the permeability.
  [[nodiscard]] double resistivity(int cell, int point) const { return resistivities_[points_ * cell + point]; }

 private:
  std::size_t points_ = 0;
  std::vector<double> viscosities_;
  std::vector<double> resistivities_;
};

}  // namespace rodfsi
