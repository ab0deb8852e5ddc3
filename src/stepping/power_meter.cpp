#include "stepping/power_meter.h"

#include <numeric>

#include "core/gauss.h"
#include "core/history/interpolant.h"

namespace rodfsi {
namespace {

/// A burst lasts while each step's dissipation is less than this share of the one before.
constexpr double burst_decay = 0.9;

double work_on(const Body& body, const Vector& forces, const Vector& move) {
  return forces.segment(body.first_coordinate(), body.coordinates())
      .dot(move.segment(body.first_coordinate(), body.coordinates()));
}

Vector as_vector(const std::vector<double>& values) {
  return Eigen::Map<const Vector>(values.data(), length_of(values));
}

}  // namespace

void PowerMeter::serialize(Archive& archive) {
  if (archive.lacks("power levels")) return;
  archive.section("power levels", last_.energies, last_.burst_forces, levels_);
  const int bodies = length_of(structure_->bodies);
  require_sound(length_of(last_.energies) == bodies && (levels_.empty() || levels_.is_ordered()) &&
                (last_.burst_forces.size() == 0 || last_.burst_forces.size() == structure_->initial.size()) &&
                std::ranges::all_of(levels_, [&](const Level& level) { return level.rates.size() == bodies + 1; }));
}

void PowerMeter::start(const Observation& now) {
  if (last_.energies.empty()) last_.energies = structure_->elastic_energies({now.step.end(), now.q, now.inner});
}

void PowerMeter::commit(const Step& step) {
  last_ = tried_;
  if (step.is_first()) levels_.clear();
  levels_.commit(step, tried_level_, highest_bdf_order);
}

double PowerMeter::elastic_energy() const {
  return std::accumulate(tried_.energies.begin(), tried_.energies.end(), 0.0);
}

/// The change of each body's energy with time at fixed coordinates, a jump before the step included. It is taken where
/// the scheme takes its forces, and for bdf and bdf2 as the mean of both ends, in their first steps too.
Vector PowerMeter::forcing_work(const Stage& stage, const BodyState& end) const {
  const auto energies = [&](Instant t, const Vector& q, const Vector& inner) {
    return as_vector(structure_->elastic_energies({t, q, inner}));
  };
  const Instant start = stage.step.start();
  const auto at_old_place = [&] { return Vector(energies(end.t, state_->q(), end.inner) - as_vector(last_.energies)); };
  if (time_->scheme == Scheme::pseudo_implicit) return at_old_place();
  Vector at_new_place = energies(start, state_->q(), state_->inner()) - as_vector(last_.energies) +
                        as_vector(tried_.energies) - energies(start, end.q, state_->inner());
  return stage.forces == ForceTime::at_end ? Vector((at_old_place() + at_new_place) / 2) : at_new_place;
}

Vector PowerMeter::smooth_means(const Step& step) const {
  std::vector<double> times{step.to};
  for (const Level& level : levels_) times.insert(times.begin(), level.t);
  Vector means = Vector::Zero(tried_level_.rates.size());
  std::vector<double> values(times.size());
  for (int k = 0; k < length_of(means); ++k) {
    values.back() = tried_level_.rates[k];
    std::ranges::transform(levels_, values.rbegin() + 1, [k](const Level& level) { return level.rates[k]; });
    const Interpolant rate(times, values, length_of(times) - 2);
    for (int g = 0; g < 3; ++g) means[k] += gauss_weights[g] * rate(std::lerp(step.from, step.to, gauss_positions[g]));
  }
  return means;
}

/// An implicit step damps what is too quick for it. The energy that this takes from a body has gone to the medium.
Vector PowerMeter::means_in_first_step(const Stage& stage, const Solution& solution, const Vector& q,
                                       const Vector& of_forcing) const {
  const CoupledSystem::Balance& balance = solution.balance;
  const Vector elastic = balance.unbalanced - balance.resistance + balance.loads;
  const Vector move = q - state_->q();
  Vector means = tried_level_.rates;
  for (int k = 0; const auto& body : structure_->bodies) {
    const double lost = of_forcing[k] + work_on(*body, elastic, move) - (tried_.energies[k] - last_.energies[k]);
    const double stored = std::max(tried_.energies[k], last_.energies[k] + of_forcing[k]);
    const double power = stored > 0 && lost > 1e-12 * stored ? lost / stage.step.dt() : 0;
    means[k++] += power;
    means[means.size() - 1] += power;
  }
  return means;
}

/// The rates are then no polynomials of time, but the forces are all but linear in the displacement.
Vector PowerMeter::means_in_burst(const Step& step, const Solution& solution, const Vector& q) const {
  const Vector& forces = solution.balance.on_medium;
  const Vector velocity = (q - state_->q()) / step.dt();
  Vector means = (tried_level_.rates + levels_.front().rates) / 2;
  for (int k = 0; const auto& body : structure_->bodies) {
    const double more = (work_on(*body, forces, velocity - solution.motion.velocity) +
                         work_on(*body, last_.burst_forces, velocity - state_->velocity())) /
                        2;
    means[k++] += more;
    means[means.size() - 1] += more;
  }
  return means;
}

Powers PowerMeter::measure(const Stage& stage, const Solution& solution, const Vector& q) {
  const Step& step = stage.step;
  const double dt = step.dt();
  const int bodies = length_of(structure_->bodies);
  const BodyState end{step.end(), q, solution.inner};
  tried_ = {structure_->elastic_energies(end)};
  tried_level_ = {step.to, Vector(bodies + 1)};
  for (int k = 0; const auto& body : structure_->bodies) {
    tried_level_.rates[k] = work_on(*body, solution.balance.resistance, solution.motion.velocity) +
                            solution.balance.passed_on.segment(body->first_coordinate(), body->coordinates()).sum() +
                            (solution.medium.slips.empty() ? 0 : solution.medium.slips[k]);
    ++k;
  }
  const double dissipation = tried_level_.rates[bodies] = solution.medium.dissipation;
  const Vector of_forcing = dt > 0 ? forcing_work(stage, end) : Vector::Zero(bodies);

  Vector means = tried_level_.rates;
  if (time_->is_multistep() && dt > 0 && step.is_first()) {
    means = means_in_first_step(stage, solution, q, of_forcing);
    if (burst_decay * means[bodies] > dissipation) tried_.burst_forces = solution.balance.on_medium;
  } else if (time_->is_multistep() && dt > 0 && !levels_.empty()) {
    const bool is_burst = last_.burst_forces.size() > 0 && dissipation < burst_decay * levels_.front().rates[bodies];
    means = is_burst ? means_in_burst(step, solution, q) : smooth_means(step);
    if (is_burst) tried_.burst_forces = solution.balance.on_medium;
  }

  Powers powers{.dissipation = dissipation,
                .mean_dissipation = dissipation < 0 ? means[bodies] : std::max(means[bodies], 0.0),
                .pressure = solution.medium.pressure,
                .stabilization = solution.stabilization_power,
                .input = solution.input_power + (dt > 0 ? of_forcing.sum() / dt : 0)};
  // A body's own input is what its energy gains, and what it spends.
  for (int k = 0; k < bodies; ++k)
    powers.of_bodies.push_back((dt > 0 ? (tried_.energies[k] - last_.energies[k]) / dt : 0) + means[k]);
  return powers;
}

}  // namespace rodfsi
