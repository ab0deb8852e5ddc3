#include "core/sparse.h"

#include <algorithm>

#include "core/threads.h"

namespace rodfsi {
namespace {

constexpr int rows_per_thread = 4096;

}  // namespace

int slot_of(const SparseMatrix& matrix, int row, int column) {
  const int* columns = matrix.innerIndexPtr();
  const int* end = columns + matrix.outerIndexPtr()[row + 1];
  const int* found = std::lower_bound(columns + matrix.outerIndexPtr()[row], end, column);
  return found != end && *found == column ? static_cast<int>(found - columns) : no_slot;
}

void multiply(const SparseMatrix& matrix, const Vector& x, Vector& result) {
  result.resize(matrix.rows());
  const int* starts = matrix.outerIndexPtr();
  const int* columns = matrix.innerIndexPtr();
  const double* values = matrix.valuePtr();
  for_each_index(length_of(result), rows_per_thread, [&](int row) {
    double sum = 0;
    for (int k = starts[row]; k < starts[row + 1]; ++k) sum += values[k] * x[columns[k]];
    result[row] = sum;
  });
}

void clear_values(SparseMatrix& matrix) {
  const auto start_of = [&](int row) { return matrix.valuePtr() + matrix.outerIndexPtr()[row]; };
  for_ranges(static_cast<int>(matrix.rows()), rows_per_thread,
             [&](int first, int end) { std::fill(start_of(first), start_of(end), 0.0); });
}

}  // namespace rodfsi
