#pragma once

#include <Eigen/SparseCore>

#include "core/types.h"

namespace rodfsi {

using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, int>;
using Triplet = Eigen::Triplet<double>;

constexpr int no_slot = -1;

/// Where an entry is among the values of a compressed matrix, or `no_slot`.
[[nodiscard]] int slot_of(const SparseMatrix& matrix, int row, int column);

/// result = matrix x, on all threads.
void multiply(const SparseMatrix& matrix, const Vector& x, Vector& result);

/// Sets the stored entries to zero, on all threads.
void clear_values(SparseMatrix& matrix);

}  // namespace rodfsi
