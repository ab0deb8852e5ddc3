#include "coupling/stiffness.h"

#include <Eigen/SparseCholesky>

namespace rodfsi {

Stiffness::Stiffness(const Bodies& bodies, const BlockMatrix& tangent, double gamma, const DofMap& supports,
                     const SparseMatrix& basis, const BodyDrag& drag)
    : basis_(basis.rightCols(supports.unknowns)),
      lower_(supports.unknowns, supports.unknowns),
      drag_(supports.unknowns) {
  for (const auto& body : bodies) {
    const auto own = std::span(supports.unknown).subspan(body->first_coordinate(), body->coordinates());
    const auto count = std::ranges::count_if(own, [](int unknown) { return unknown != DofMap::fixed; });
    // Half of a rod's unknowns move it sideways, and a body turns about ten times as easily as it moves.
    const double share = drag(body->length()) / (10 + static_cast<double>(count) / 2);
    for (const int unknown : own) {
      if (unknown != DofMap::fixed) drag_[unknown] = share;
    }
  }
  std::vector<Triplet> entries;
  entries.reserve(64 * tangent.size() + supports.unknowns);
  for (int k = 0; k < supports.unknowns; ++k) entries.emplace_back(k, k, 0);
  for (const Block& block : tangent) {
    for (int k = 0; k < block.values.size(); ++k) {
      const auto [j, i] = std::div(k, static_cast<int>(block.values.rows()));
      for (SparseMatrix::InnerIterator row(basis_, block.row + i); row && block.values(i, j) != 0; ++row) {
        for (SparseMatrix::InnerIterator column(basis_, block.column + j); column; ++column) {
          const auto [low, high] = std::minmax({row.index(), column.index()});
          entries.emplace_back(high, low,
                               row.value() * column.value() * block.values(i, j) / gamma / (low == high ? 1 : 2));
        }
      }
    }
  }
  lower_.setFromTriplets(entries.begin(), entries.end());
}

std::optional<Vector> Stiffness::unstable_direction(double rate) const {
  constexpr double rounding = 1e-14;
  if (drag_.size() == 0) return std::nullopt;
  Eigen::SparseMatrix<double> shifted = lower_;
  shifted.diagonal() += rate * drag_ + rounding * lower_.diagonal().cwiseAbs();
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(shifted);
  if (factors.info() != Eigen::Success) return any_direction();
  Vector pivots = (factors.vectorD().array() < 0).cast<double>();
  if (pivots.isZero(0)) return std::nullopt;
  return basis_ * (factors.permutationPinv() * factors.matrixU().solve(pivots));
}

Vector Stiffness::any_direction() const {
  return basis_ * Vector::NullaryExpr(drag_.size(), [](Eigen::Index k) {
                    return scattered(static_cast<int>(k * k % 10007) + 1) - 0.4;
                  }).eval();
}

}  // namespace rodfsi
