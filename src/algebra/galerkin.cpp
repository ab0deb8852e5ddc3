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

void GalerkinSum::find_copies(const std::vector<Projection>& terms) {
  const auto is_one_value = [&](int unknown) {
    const auto count = [&](const Projection& term) { return term.basis.transpose().row(unknown).nonZeros(); };
    return count(terms.front()) == 1 && std::none_of(terms.begin() + 1, terms.end(), count);
  };
  const SparseMatrix& values = terms.front().basis.transpose();
  const auto value_of = [&](int unknown) { return values.innerIndexPtr()[values.outerIndexPtr()[unknown]]; };
  const int* starts = upper_.outerIndexPtr();
  const int* columns = upper_.innerIndexPtr();
  sources_.resize(upper_.nonZeros());
  for (int row = 0; row < upper_.rows(); ++row) {
    is_copy_.push_back(std::all_of(columns + starts[row], columns + starts[row + 1], is_one_value));
    for (int k = starts[row]; k < starts[row + 1] && is_copy_[row]; ++k)
      sources_[k] = slot_of(terms.front().matrix, value_of(row), value_of(columns[k]));
  }
}

void GalerkinSum::copy_row(const Projection& term, double scale, int row) {
  const SparseMatrix& values = term.basis.transpose();
  const auto weight_of = [&](int unknown) { return values.valuePtr()[values.outerIndexPtr()[unknown]]; };
  const double left = weight_of(row);
  for (int k = upper_.outerIndexPtr()[row]; k < upper_.outerIndexPtr()[row + 1]; ++k) {
    const double middle = sources_[k] == no_slot ? 0 : term.matrix.valuePtr()[sources_[k]];
    upper_.valuePtr()[k] = scale * (left * middle * weight_of(upper_.innerIndexPtr()[k]));
  }
}

const SparseMatrix& GalerkinSum::compute(const std::vector<Projection>& terms, double scale, const Vector& diagonal) {
  const int size = length_of(diagonal);
  if (is_copy_.empty()) {
    upper_pattern(terms, size).swap(upper_);
    find_copies(terms);
  }
  for_ranges(size, std::max(size / 64, 1024), [&](int first, int end) {
    Vector sums = Vector::Zero(size);
    for (int row = first; row < end; ++row) {
      if (is_copy_[row]) {
        copy_row(terms.front(), scale, row);
      } else {
        visit_row(terms, row, [&](int column, double value) { sums[column] += value; });
        for (SparseMatrix::InnerIterator entry(upper_, row); entry; ++entry)
          entry.valueRef() = scale * std::exchange(sums[entry.index()], 0.0);
      }
      upper_.valuePtr()[upper_.outerIndexPtr()[row]] += diagonal[row];
    }
  });
  return upper_;
}

}  // namespace rodfsi
