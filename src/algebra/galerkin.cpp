#include "algebra/galerkin.h"

#include <algorithm>
#include <utility>

#include "core/threads.h"

namespace rodfsi {
namespace {

/// Calls add(column, value) for each contribution to a row of the sum.
template <class Add>
void visit_row(const std::vector<Projection>& terms, int row, const Add& add) {
  for (const Projection& term : terms) {
    const SparseMatrix& basis = term.basis.matrix();
    const int* starts = basis.outerIndexPtr();
    const int* columns = basis.innerIndexPtr();
    const double* weights = basis.valuePtr();
    for (SparseMatrix::InnerIterator left(term.basis.transpose(), row); left; ++left) {
      for (SparseMatrix::InnerIterator middle(term.matrix, left.index()); middle; ++middle) {
        const double factor = left.value() * middle.value();
        for (int k = starts[middle.index() + 1] - 1; k >= starts[middle.index()] && columns[k] >= row; --k)
          add(columns[k], factor * weights[k]);
      }
    }
  }
}

SparseMatrix upper_pattern(const std::vector<Projection>& terms, int size) {
  SparseMatrix upper(size, size);
  std::vector<int> seen_in_row(size, -1);
  std::vector<int> columns;
  for (int row = 0; row < size; ++row) {
    columns.assign(1, row);
    seen_in_row[row] = row;
    visit_row(terms, row, [&](int column, double) {
      if (std::exchange(seen_in_row[column], row) != row) columns.push_back(column);
    });
    std::sort(columns.begin(), columns.end());
    upper.startVec(row);
    for (const int column : columns) upper.insertBack(row, column) = 0;
  }
  upper.finalize();
  return upper;
}

}  // namespace

void Basis::take(SparseMatrix& matrix) {
  matrix_.swap(matrix);
  transpose_ = matrix_.transpose();
}

Vector Basis::expand(const Vector& x) const {
  Vector values;
  multiply(matrix_, x, values);
  return values;
}

Vector Basis::project(const Vector& forces) const {
  Vector on_unknowns;
  multiply(transpose_, forces, on_unknowns);
  return on_unknowns;
}

void galerkin_sum(const std::vector<Projection>& terms, double scale, const Vector& diagonal, SparseMatrix& upper) {
  const int size = length_of(diagonal);
  if (upper.nonZeros() == 0) upper = upper_pattern(terms, size);
  for_ranges(size, std::max(size / 64, 1024), [&](int first, int end) {
    Vector sums = Vector::Zero(size);
    for (int row = first; row < end; ++row) {
      visit_row(terms, row, [&](int column, double value) { sums[column] += value; });
      for (SparseMatrix::InnerIterator entry(upper, row); entry; ++entry) {
        entry.valueRef() = scale * std::exchange(sums[entry.index()], 0.0);
      }
      upper.valuePtr()[upper.outerIndexPtr()[row]] += diagonal[row];
    }
  });
}

}  // namespace rodfsi
