#pragma once

#include <vector>

#include "core/sparse.h"

namespace rodfsi {

/// Values in terms of unknowns, as a sparse matrix P. It keeps the transpose too, so that both products go by rows.
class Basis {
 public:
  /// Swaps the matrix in, because Eigen 3.4 would copy it on a move.
  void take(SparseMatrix& matrix);

  [[nodiscard]] const SparseMatrix& matrix() const { return matrix_; }
  [[nodiscard]] const SparseMatrix& transpose() const { return transpose_; }

  /// P x
  [[nodiscard]] Vector expand(const Vector& x) const;

  /// P^T forces
  [[nodiscard]] Vector project(const Vector& forces) const;

 private:
  SparseMatrix matrix_;
  SparseMatrix transpose_;
};

/// A symmetric matrix K seen through a basis P, as P^T K P.
struct Projection {
  const SparseMatrix& matrix;
  const Basis& basis;
};

/// Sets `upper` to the upper triangle of scale * sum of P^T K P + diagonal. If `upper` is not empty, its pattern is
/// taken to be the right one. Stored zeros count as entries, so the pattern never depends on values.
void galerkin_sum(const std::vector<Projection>& terms, double scale, const Vector& diagonal, SparseMatrix& upper);

}  // namespace rodfsi
