#include "algebra/direct/condensed_solver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/threads.h"

namespace rodfsi {
namespace {

/// With this size MUMPS keeps about three fifths of the arithmetic, in fronts that are large enough for its BLAS.
constexpr int most_inner_unknowns = 384;
constexpr int patches_per_thread = 16;

}  // namespace

CondensedSolver::CondensedSolver(const SparseMatrix& upper, const std::string& option_prefix)
    : row_starts_(upper.outerIndexPtr(), upper.outerIndexPtr() + upper.rows() + 1),
      columns_(upper.innerIndexPtr(), upper.innerIndexPtr() + upper.nonZeros()),
      mumps_(option_prefix) {
  Partition partition = find_patches(upper, mumps_.elimination_order(upper), most_inner_unknowns);
  skeleton_ = std::move(partition.skeleton);
  skeleton_matrix_.size = length_of(skeleton_);
  std::vector<char> is_taken(columns_.size(), 0);
  add_patches(std::move(partition.patches), is_taken);
  add_loose_entries(is_taken);
  mumps_.analyse(skeleton_matrix_);
}

/// An entry goes to the first patch that has both its unknowns.
void CondensedSolver::add_patches(std::vector<Patch> patches, std::vector<char>& is_taken) {
  std::vector<std::vector<PatchMatrix::Entry>> entries(patches.size());
  std::vector<int> place(row_starts_.size(), -1);
  for (int index = 0; index < length_of(patches); ++index) {
    std::vector<int> unknowns = patches[index].inner;
    for (const int on_rim : patches[index].rim) unknowns.push_back(skeleton_[on_rim]);
    for (int k = 0; k < length_of(unknowns); ++k) place[unknowns[k]] = k;
    for (const int row : unknowns) {
      for (int k = row_starts_[row]; k < row_starts_[row + 1]; ++k) {
        const int other = place[columns_[k]];
        if (other >= 0 && std::exchange(is_taken[k], 1) == 0)
          entries[index].push_back({std::max(place[row], other), std::min(place[row], other), k});
      }
    }
    for (const int unknown : unknowns) place[unknown] = -1;
    schur_starts_.push_back(skeleton_matrix_.add_element(patches[index].rim));
  }
  patches_.resize(patches.size());
  for_each_index(length_of(patches), patches_per_thread,
                 [&](int k) { patches_[k] = PatchMatrix(std::move(patches[k]), std::exchange(entries[k], {})); });
}

void CondensedSolver::add_loose_entries(const std::vector<char>& is_taken) {
  std::vector<int> place(row_starts_.size(), -1);
  for (int k = 0; k < length_of(skeleton_); ++k) place[skeleton_[k]] = k;
  for (const int row : skeleton_) {
    for (int k = row_starts_[row]; k < row_starts_[row + 1]; ++k) {
      if (is_taken[k] != 0) continue;
      if (columns_[k] == row) {
        loose_entries_.push_back({k, skeleton_matrix_.add_element({place[row]})});
      } else {  // the middle one of its element's three values; the other two stay zero
        loose_entries_.push_back({k, skeleton_matrix_.add_element({place[row], place[columns_[k]]}) + 1});
      }
    }
  }
}

bool CondensedSolver::fits(const SparseMatrix& upper) const {
  return upper.rows() + 1 == length_of(row_starts_) &&
         std::equal(row_starts_.begin(), row_starts_.end(), upper.outerIndexPtr()) &&
         std::equal(columns_.begin(), columns_.end(), upper.innerIndexPtr());
}

void CondensedSolver::factorize(const SparseMatrix& upper) {
  double* values = skeleton_matrix_.values.data();
  for_each_index(length_of(patches_), patches_per_thread / 4,
                 [&](int k) { patches_[k].condense(upper.valuePtr(), values + schur_starts_[k]); });
  for (const LooseEntry& entry : loose_entries_) values[entry.target] = upper.valuePtr()[entry.source];
  mumps_.factorize();
}

void CondensedSolver::solve(const double* right_side, double* solution) {
  for_each_index(length_of(patches_), patches_per_thread, [&](int k) { patches_[k].solve_forward(right_side); });
  on_skeleton_.resize(length_of(skeleton_));
  for (int k = 0; k < length_of(skeleton_); ++k) on_skeleton_[k] = right_side[skeleton_[k]];
  for (const PatchMatrix& patch : patches_) patch.add_to_rim(on_skeleton_);
  mumps_.solve(on_skeleton_);
  for (int k = 0; k < length_of(skeleton_); ++k) solution[skeleton_[k]] = on_skeleton_[k];
  for_each_index(length_of(patches_), patches_per_thread,
                 [&](int k) { patches_[k].solve_backward(on_skeleton_, solution); });
}

std::string CondensedSolver::description() const {
  return fmt::format("static condensation of {} unknowns in {} patches, then {}",
                     row_starts_.size() - 1 - skeleton_.size(), patches_.size(), mumps_.description());
}

}  // namespace rodfsi
