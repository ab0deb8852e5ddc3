#include "transport/species/budget.h"

namespace rodfsi {
namespace {

/// Of the range. The bounds come from samples, which may miss the top of a peak.
constexpr double bound_margin = 0.005;
constexpr double no_bound = 1e300;  // a checkpoint holds finite numbers only

void clip(Vector& values, const Account& account) {
  const double margin = bound_margin * account.widest;
  values = values.cwiseMax(account.low >= 0 ? std::max(account.low - margin, 0.0) : account.low - margin)
               .cwiseMin(account.high + margin);
}

}  // namespace

void Budget::open(const Scene& scene, const Placement& at) {
  first_area_ = scene.domain.is_bounded() && !scene.can_change_area() ? at.area() : 0;
}

double Budget::total(const Placement& at, const Vector& values, double base) const {
  return (first_area_ > 0 ? first_area_ / at.area() : 1) * at.integrals.dot((values.array() - base).matrix());
}

void Budget::settle(const Placement& at, Vector& values, Account& account, double wanted, double share) const {
  const double unclipped = total(at, values, account.far);
  clip(values, account);
  if (is_contained(at, values, account.far)) {
    // The change goes where the values lie between their extremes, which is where the errors arise.
    const double low = values.minCoeff();
    const double width = values.maxCoeff() - low;
    const Eigen::ArrayXd shares = (values.array() - low) / (width > 0 ? width : 1);
    Vector shape = shares * (1 - shares);
    if (!at.domain->is_bounded() && width > 0) shape.array() *= (values.array() - account.far).abs() / width;
    const double missing = std::lerp(unclipped, wanted, share) - total(at, values, account.far);
    if (const double room = total(at, shape, 0); room > 0) values += std::clamp(missing / room, -width, width) * shape;
  }
  account.total = total(at, values, account.far);
  account.widest = std::max(account.widest, at.range(values).width());
}

bool is_contained(const Placement& at, const Vector& values, double base) {
  if (at.domain->is_bounded()) return true;
  const Vector excess = ((values.array() - base).abs() - 1e-11 * std::abs(base)).max(0);
  double outermost = 0;
  for (const FineMesh::Side& side : at.mesh->sides) {
    if (at.is_far(side)) outermost += at.weights[side.cell].sum() * at.mesh->on_cell(side.cell, excess).maxCoeff();
  }
  return outermost <= 1e-3 * at.integrals.cwiseAbs().dot(excess);
}

void widen_bounds(Account& account, const SpeciesSettings& species, const Equations& equations, bool drains_past_zero) {
  Range bounds{account.low, account.high};
  bounds.include(equations.admitted);
  if (!species.source.is_zero()) bounds = {bounds.low >= 0 && !drains_past_zero ? 0 : -infinity, infinity};
  account.low = std::max(bounds.low, -no_bound);
  account.high = std::min(bounds.high, no_bound);
}

}  // namespace rodfsi
