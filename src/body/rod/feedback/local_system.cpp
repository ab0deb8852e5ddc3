#include "body/rod/feedback/local_system.h"

#include <fmt/format.h>

#include <Eigen/LU>

#include "coupling/inner.h"

namespace rodfsi {
namespace {

constexpr double difference_share = 1e-7;
constexpr double local_tolerance = 1e-9;
constexpr int most_local_iterations = 40;

/// Most variables' rates read no other variable.
template <class Right>
Right solved(const LocalSystem::Square& matrix, const Right& right) {
  if (matrix.isDiagonal(0)) return matrix.diagonal().cwiseInverse().asDiagonal() * right;
  return matrix.partialPivLu().solve(right);
}

}  // namespace

LocalSystem::LocalSystem(const Step& step, double s, const RodInputs& inputs, const RodInputs& base,
                         const RodFormula* elongation, double stiffness)
    : step_(&step),
      s_(s),
      inputs_(inputs),
      base_(base),
      elongation_(elongation),
      stiffness_(stiffness),
      bare_tension_(inputs[reading_tension]),
      formulas_(unknowns()) {
  for (int reading = 0; reading < readings; ++reading) set_rate(reading);
}

void LocalSystem::set_rate(int reading) {
  inputs_[reading + readings] = step_->gamma > 0 ? (inputs_[reading] - base_[reading]) / step_->gamma : 0;
}

LocalSystem::Unknowns LocalSystem::evaluate() {
  Unknowns residual(unknowns());
  for (int k = 0; k < variables(); ++k) {
    formulas_[k] = step_->gamma > 0 ? value(step_->settings.variables[k].rate) : 0;
    residual[k] = inputs_[input_of(k)] - base_[input_of(k)] - step_->gamma * formulas_[k];
  }
  if (elongation_ == nullptr) return residual;
  formulas_[variables()] = value(*elongation_);
  residual[variables()] = inputs_[reading_tension] - bare_tension_ + stiffness_ * formulas_[variables()];
  return residual;
}

/// By a reading, it includes that by its rate.
double LocalSystem::slope(const RodFormula& formula, double unchanged, int input) {
  double sum = 0;
  if (formula.reads[input]) {
    const double kept = inputs_[input];
    const double size = step_->sizes[input] + (input < reading_curvature ? 0 : std::abs(kept));
    inputs_[input] += difference_share * (size > 0 ? size : 1);
    const double changed = value(formula);
    const double change = std::exchange(inputs_[input], kept) - kept;
    if (change > 0) sum = (changed - unchanged) / change;
  }
  return input < readings && step_->gamma > 0 ? sum + slope(formula, unchanged, input + readings) / step_->gamma : sum;
}

double LocalSystem::residual_slope(int unknown, int input) {
  if (unknown == variables()) return stiffness_ * slope(*elongation_, formulas_[unknown], input);
  return step_->gamma > 0 ? -step_->gamma * slope(step_->settings.variables[unknown].rate, formulas_[unknown], input)
                          : 0;
}

LocalSystem::Square LocalSystem::jacobian() {
  Square matrix(unknowns(), unknowns());
  for (int i = 0; i < unknowns(); ++i) {
    for (int j = 0; j < unknowns(); ++j) matrix(i, j) = (i == j ? 1 : 0) + residual_slope(i, input_of(j));
  }
  return matrix;
}

void LocalSystem::solve() {
  if (unknowns() == 0) return;
  Square matrix;
  for (int iteration = 0; iteration < most_local_iterations; ++iteration) {
    const Unknowns residual = evaluate();
    if (iteration != 1) matrix = jacobian();  // a rate that is linear needs only the first
    const Unknowns change = solved(matrix, residual);
    if (!change.allFinite()) break;
    bool is_small = true;
    for (int k = 0; k < unknowns(); ++k) {
      double& unknown = inputs_[input_of(k)];
      unknown -= change[k];
      const double size =
          std::abs(unknown) + step_->sizes[input_of(k)] + (k < variables() ? 0 : std::abs(bare_tension_));
      is_small = is_small && std::abs(change[k]) <= local_tolerance * size;
    }
    set_rate(reading_tension);
    if (is_small) return;
  }
  throw StepFailure(fmt::format("a rod's variables have no solution near s = {:.4g}", s_),
                    "make each 'rate' smooth in them, with tanh in place of a jump, or use 'set'");
}

void LocalSystem::linearize() {
  by_readings_.setZero(unknowns(), readings);
  if (unknowns() == 0) return;
  std::ignore = evaluate();
  for (int reading = 0; reading < readings; ++reading) {
    const bool is_bare = reading == reading_tension && elongation_ != nullptr;
    for (int k = 0; k < unknowns() && !is_bare; ++k) by_readings_(k, reading) = -residual_slope(k, reading);
    if (is_bare) by_readings_(variables(), reading) = 1;
  }
  by_readings_ = solved(jacobian(), by_readings_);
}

LocalSystem::ByReadings LocalSystem::total_slopes(const RodFormula& formula) {
  const double unchanged = value(formula);
  ByReadings slopes;
  for (int reading = 0; reading < readings; ++reading)
    slopes[reading] = reading == reading_tension && elongation_ != nullptr ? 0 : slope(formula, unchanged, reading);
  for (int k = 0; k < unknowns(); ++k) slopes += slope(formula, unchanged, input_of(k)) * by_readings_.row(k);
  return slopes;
}

double LocalSystem::fastest_rate() {
  if (variables() == 0 || step_->gamma == 0) return 0;
  std::ignore = evaluate();
  Square slopes = jacobian().topLeftCorner(variables(), variables());
  slopes.diagonal().array() -= 1;
  return rodfsi::fastest_rate(slopes) / step_->gamma;
}

}  // namespace rodfsi
