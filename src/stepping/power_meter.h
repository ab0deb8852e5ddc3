#pragma once

#include <vector>

#include "coupling/solver.h"

namespace rodfsi {

/// Each body's own input over a step: what its energy gains, and what it gives to the medium, to contact and to what is
/// attached to it.
class PowerMeter {
 public:
  /// Unless it has been loaded.
  void start(const Structure& structure, const BodyState& state) {
    if (energies_.empty()) energies_ = structure.elastic_energies(state);
  }

  /// `is_smooth` says that the solution belongs to the end of the step, and the last one to its start.
  [[nodiscard]] std::vector<double> mean_powers(const Bodies& bodies, const Solution& solution,
                                                std::vector<double> energies, double dt, bool is_smooth);

  void serialize(Archive& archive, const Bodies& bodies);

 private:
  std::vector<double> energies_;
  std::vector<double> spending_;
};

}  // namespace rodfsi
