#pragma once

#include <vector>

#include "core/sparse.h"
#include "core/types.h"

namespace rodfsi {

/// A symmetric matrix K seen through a basis P, as P^T K P.
struct Projection {
  const SparseMatrix& matrix;
  const SparseMatrix& basis;
};

/// Sets `upper` to the upper triangle of scale * sum of P^T K P + diagonal. If `upper` is not empty, its pattern is
/// taken to be the right one. Stored zeros count as entries, so the pattern never depends on values.
void galerkin_sum(const std::vector<Projection>& terms, double scale, const Vector& diagonal, SparseMatrix& upper);

}  // namespace rodfsi
