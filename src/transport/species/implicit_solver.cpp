#include "transport/species/implicit_solver.h"
#include <Eigen/LU>
#include <set>

namespace rodfsi {
namespace {

constexpr double newton_tolerance = 1e-6;
constexpr int undamped_iterations = 12;

Eigen::Map<const SparseMatrix> with_values(const SparseMatrix& pattern, const Vector& values) {
  return {pattern.rows(),          pattern.cols(),          values.size(),
          pattern.outerIndexPtr(), pattern.innerIndexPtr(), values.data()};
}

/// Whether the sources at the new values are what their slopes at the old ones foretold.
bool was_linear(const ImplicitStep& step, const Reactions& before, const Reactions& after,
                const Concentrations& changes, const Concentrations& values) {
  for (int own = 0; own < length_of(step.species); ++own) {
    Vector defect = after.rates[own] - before.rates[own];
    for (int k = 0; k < length_of(step.species[own].reads); ++k)
      defect -= before.slopes[own][k].cwiseProduct(changes[step.species[own].reads[k]]);
    const Vector effect = defect.array() / (step.backward.rate + after.own_slope(step.species, own).array().abs());
    const bool is_slight =
        defect.lpNorm<Eigen::Infinity>() <= 0.01 * newton_tolerance * after.rates[own].lpNorm<Eigen::Infinity>();
    const double size = values[own].lpNorm<Eigen::Infinity>() + step.magnitudes[own].least;
    if (!is_slight && !(effect.lpNorm<Eigen::Infinity>() <= newton_tolerance * size)) return false;
  }
  return true;
}

template <class Correct>
Reactions iterate(const ImplicitStep& step, Concentrations& values, const Correct& correction) {
  Reactions reactions(step.species, step.points, step.t, values, step.magnitudes);
  for (int iteration = 0; iteration < step.most_iterations; ++iteration) {
    const Concentrations changes = correction(reactions);
    // Half steps break the cycles that a kink can cause.
    const bool is_damped = iteration >= undamped_iterations && iteration % 3 != 0;
    for (int k = 0; k < length_of(values); ++k) values[k] += (is_damped ? 0.5 : 1) * changes[k];
    if (!std::all_of(values.begin(), values.end(),
                     [](const Vector& field) { return (field.array().abs() < 1e100).all(); }))
      break;
    if (!reacts(step.species)) return reactions;
    const Reactions before = std::exchange(reactions, {step.species, step.points, step.t, values, step.magnitudes});
    if (!is_damped && was_linear(step, before, reactions, changes, values)) return reactions;
  }
  throw StepFailure("the species' reactions cannot be followed",
                    "look for a 'source' that jumps with a species, or grows without bound");
}

}  // namespace

void ImplicitSolver::forget() {
  blocks_.clear();
  solver_.forget();
}

void ImplicitSolver::lay_out(const SpeciesList& species, const SparseMatrix& pattern) {
  const int nodes = static_cast<int>(pattern.rows());
  Eigen::Index entries = 0;
  for (int own = 0; own < length_of(species); ++own) {
    std::set<int> coupled(species[own].reads.begin(), species[own].reads.end());
    coupled.insert(own);
    entries += std::ssize(blocks_.emplace_back(coupled.begin(), coupled.end())) * pattern.nonZeros();
  }
  matrix_ = SparseMatrix(std::ssize(species) * nodes, std::ssize(species) * nodes);
  matrix_.reserve(entries);
  for (int row = 0; row < matrix_.rows(); ++row) {
    matrix_.startVec(row);
    for (const int other : blocks_[row / nodes]) {
      for (SparseMatrix::InnerIterator entry(pattern, row % nodes); entry; ++entry)
        matrix_.insertBack(row, other * nodes + entry.index()) = 0;
    }
  }
  matrix_.finalize();
}

void ImplicitSolver::fill(const ImplicitStep& step, const SparseMatrix& pattern,
                          const std::vector<Equations>& equations, const Reactions& reactions,
                          const std::vector<double>& scales) {
  const int* starts = pattern.outerIndexPtr();
  const int* columns = pattern.innerIndexPtr();
  double* next = matrix_.valuePtr();
  for (int own = 0; own < length_of(blocks_); ++own) {
    Concentrations rates;  // by which the mass is multiplied in each block
    for (int read = 0; const int other : blocks_[own]) {
      Vector& rate = rates.emplace_back(Vector::Constant(pattern.rows(), other == own ? step.backward.rate : 0));
      if (read < length_of(step.species[own].reads) && step.species[own].reads[read] == other)
        rate -= reactions.slopes[own][read++];
    }
    for (int row = 0; row < pattern.rows(); ++row) {
      for (int block = 0; block < length_of(rates); ++block) {
        const int other = blocks_[own][block];
        for (int slot = starts[row]; slot < starts[row + 1]; ++slot)
          *next++ = scales[other] * (equations[own].mass[slot] * rates[block][columns[slot]] +
                                     (other == own ? equations[own].stiffness[slot] : 0));
      }
    }
  }
}

Reactions ImplicitSolver::solve(ImplicitStep step, const SparseMatrix& pattern, const std::vector<Equations>& equations,
                                Concentrations& values) {
  if (blocks_.empty()) lay_out(step.species, pattern);
  const Eigen::Index nodes = pattern.rows();
  const int count = length_of(values);
  // A species that starts from nothing has no size of its own yet, so it takes what the boundary would give a node.
  for (int k = 0; k < count && runs_out(step.species); ++k) {
    const Vector entries = equations[k].stiffness.cwiseAbs() + step.backward.rate * equations[k].mass.cwiseAbs();
    const Vector rows = with_values(pattern, entries) * Vector::Ones(nodes);
    step.magnitudes[k].least += ramp_share * equations[k].load.cwiseQuotient(rows).lpNorm<Eigen::Infinity>();
  }
  return iterate(step, values, [&](const Reactions& reactions) {
    Vector right_side(count * nodes);
    // Each species is solved for in a unit of its own: about its spread, or else its change.
    std::vector<double> scales;
    for (int k = 0; k < count; ++k) {
      const auto mass = with_values(pattern, equations[k].mass);
      const auto stiffness = with_values(pattern, equations[k].stiffness);
      const Vector change = step.backward.rate * values[k] - step.backward.known[k] - reactions.rates[k];
      auto own = right_side.segment(k * nodes, nodes);
      own = equations[k].load - stiffness * values[k] - mass * change;
      const double typical = step.backward.rate * equations[k].mass.lpNorm<1>() + equations[k].stiffness.lpNorm<1>();
      scales.push_back(count == 1 ? 1
                                  : std::max({values[k].maxCoeff() - values[k].minCoeff(),
                                              1e-3 * values[k].lpNorm<Eigen::Infinity>(), own.lpNorm<1>() / typical}));
    }
    const double largest = *std::max_element(scales.begin(), scales.end());
    // The unit of one that has all but died out would underflow in the matrix.
    for (double& scale : scales) scale = scale > 1e-200 ? scale : (largest > 1e-200 ? largest : 1);
    fill(step, pattern, equations, reactions, scales);
    const Vector solution = solver_.solve(matrix_, right_side, step.tolerance);
    Concentrations changes;
    for (int k = 0; k < count; ++k) changes.emplace_back(scales[k] * solution.segment(k * nodes, nodes));
    return changes;
  });
}

Reactions solve_alone(const ImplicitStep& step, Concentrations& values) {
  const int count = length_of(values);
  return iterate(step, values, [&](const Reactions& reactions) {
    Eigen::MatrixXd matrix = step.backward.rate * Eigen::MatrixXd::Identity(count, count);
    Vector right_side(count);
    for (int own = 0; own < count; ++own) {
      right_side[own] = reactions.rates[own][0] + step.backward.known[own][0] - step.backward.rate * values[own][0];
      for (int k = 0; k < length_of(step.species[own].reads); ++k)
        matrix(own, step.species[own].reads[k]) -= reactions.slopes[own][k][0];
    }
    Concentrations changes;
    for (const double change : Vector(matrix.partialPivLu().solve(right_side)))
      changes.emplace_back(Vector::Constant(1, change));
    return changes;
  });
}

}  // namespace rodfsi
