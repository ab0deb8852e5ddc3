#include "stepping/power_meter.h"

#include <utility>

namespace rodfsi {

std::vector<double> PowerMeter::mean_powers(const Bodies& bodies, const Solution& solution,
                                            std::vector<double> energies, double dt, bool is_smooth) {
  is_smooth = is_smooth && !spending_.empty();
  spending_.resize(bodies.size());
  std::vector<double> powers;
  for (int k = 0; k < length_of(bodies); ++k) {
    const auto own = [&](const Vector& all) {
      return all.segment(bodies[k]->first_coordinate(), bodies[k]->coordinates());
    };
    const double now = own(solution.balance.resistance).dot(own(solution.motion.velocity)) +
                       own(solution.balance.passed_on).sum() +
                       (solution.medium.slip_powers.empty() ? 0 : solution.medium.slip_powers[k]);
    const double before = std::exchange(spending_[k], now);
    powers.push_back((dt > 0 ? (energies[k] - energies_[k]) / dt : 0) + (is_smooth ? (before + now) / 2 : now));
  }
  energies_ = std::move(energies);
  return powers;
}

void PowerMeter::serialize(Archive& archive, const Bodies& bodies) {
  if (archive.lacks("powers")) return;
  archive.section("powers", energies_, spending_);
  require_sound(energies_.size() == bodies.size());
}

}  // namespace rodfsi
