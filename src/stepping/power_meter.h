#pragma once

#include "coupling/observation.h"
#include "stepping/settings.h"
#include "stepping/state.h"

namespace rodfsi {

/// Measures the energy at the end of a step, and the powers within it.
class PowerMeter {
 public:
  /// The arguments must outlive it.
  PowerMeter(const TimeSettings& time, const Structure& structure, const State& state)
      : time_(&time), structure_(&structure), state_(&state) {}

  void serialize(Archive& archive);
  void start(const Observation& now);
  void commit(const Step& step);

  /// For a solve that has taken the bodies to q.
  [[nodiscard]] Powers measure(const Stage& stage, const Solution& solution, const Vector& q);
  /// At the end of the last one.
  [[nodiscard]] double elastic_energy() const;

 private:
  struct Level {
    double t = 0;
    /// What each body gives to the medium, to interactions and to what is attached to it. The dissipation comes last.
    Vector rates;

    static auto fields(auto& v) { return std::tie(v.t, v.rates); }
  };
  struct Reading {
    std::vector<double> energies;  ///< of each body
    Vector burst_forces;           ///< on the medium, while the dissipation falls steeply after a start or a jump
  };

  [[nodiscard]] Vector forcing_work(const Stage& stage, const BodyState& end) const;
  [[nodiscard]] Vector smooth_means(const Step& step) const;
  [[nodiscard]] Vector means_in_first_step(const Stage& stage, const Solution& solution, const Vector& q,
                                           const Vector& of_forcing) const;
  [[nodiscard]] Vector means_in_burst(const Step& step, const Solution& solution, const Vector& q) const;

  const TimeSettings* time_;
  const Structure* structure_;
  const State* state_;
  Reading last_;
  Reading tried_;
  TimeLevels<Level> levels_;  ///< since the last start or jump
  Level tried_level_;
};

}  // namespace rodfsi
