#include "algebra/galerkin.h"

#include <algorithm>
#include <utility>

namespace rodfsi {
namespace {

/// Calls add(column, value) for each contribution to a row of the sum.
template <class Add>
void visit_row(const std::vector<Projection>& terms, const std::vector<SparseMatrix>& transposed, int row,
               const Add& add) {
  for (int term = 0; term < length_of(terms); ++term) {
    const SparseMatrix& basis = terms[term].basis;
    const int* starts = basis.outerIndexPtr();
    for (SparseMatrix::InnerIterator left(transposed[term], row); left; ++left) {
      for (SparseMatrix::InnerIterator middle(terms[term].matrix, left.index()); middle; ++middle) {
        const double factor = left.value() * middle.value();
        for (int k = starts[middle.index()]; k < starts[middle.index() + 1]; ++k) {
          add(basis.innerIndexPtr()[k], factor * basis.valuePtr()[k]);
        }
      }
    }
  }
}

SparseMatrix upper_pattern(const std::vector<Projection>& terms, const std::vector<SparseMatrix>& transposed,
                           int size) {
  SparseMatrix upper(size, size);
  std::vector<int> seen_in_row(size, -1);
  std::vector<int> columns;
  for (int row = 0; row < size; ++row) {
    columns.assign(1, row);
    visit_row(terms, transposed, row, [&](int column, double) {
      if (column > row && std::exchange(seen_in_row[column], row) != row) columns.push_back(column);
    });
    std::sort(columns.begin(), columns.end());
    upper.startVec(row);
    for (const int column : columns) upper.insertBack(row, column) = 0;
  }
  upper.finalize();
  return upper;
}

}  // namespace

void galerkin_sum(const std::vector<Projection>& terms, double scale, const Vector& diagonal, SparseMatrix& upper) {
  const int size = length_of(diagonal);
  std::vector<SparseMatrix> transposed;
  transposed.reserve(terms.size());
  for (const Projection& term : terms) transposed.emplace_back(term.basis.transpose());
  if (upper.nonZeros() == 0) upper = upper_pattern(terms, transposed, size);

  // What lands left of the diagonal is never read again, so it needs no test and no clearing.
  Vector sums = Vector::Zero(size);
  for (int row = 0; row < size; ++row) {
    visit_row(terms, transposed, row, [&](int column, double value) { sums[column] += value; });
    for (SparseMatrix::InnerIterator entry(upper, row); entry; ++entry) {
      entry.valueRef() = scale * std::exchange(sums[entry.index()], 0.0);
    }
    upper.valuePtr()[upper.outerIndexPtr()[row]] += diagonal[row];
  }
}

}  // namespace rodfsi
