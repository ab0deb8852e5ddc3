#pragma once

#include <string>
#include <vector>

#include "algebra/direct/mumps.h"
#include "algebra/direct/patch_matrix.h"

namespace rodfsi {

/// Solves with symmetric matrices of one pattern, which need no pivoting. Static condensation takes out the inner
/// unknowns of small patches, on which MUMPS would spend more bookkeeping than arithmetic. MUMPS factorizes the rest.
class CondensedSolver {
 public:
  /// The pattern must hold the whole diagonal.
  CondensedSolver(const SparseMatrix& upper, const std::string& option_prefix);

  [[nodiscard]] bool fits(const SparseMatrix& upper) const;

  /// Throws a StepFailure if the matrix is singular.
  void factorize(const SparseMatrix& upper);
  void solve(const double* right_side, double* solution);

  [[nodiscard]] std::string description() const;

 private:
  /// An entry that no patch holds.
  struct LooseEntry {
    int source;
    std::size_t target;
  };

  void add_patches(std::vector<Patch> patches, std::vector<char>& is_taken);
  void add_loose_entries(const std::vector<char>& is_taken);

  std::vector<int> row_starts_;
  std::vector<int> columns_;

  std::vector<PatchMatrix> patches_;
  std::vector<std::size_t> schur_starts_;  ///< of each patch, in the values of the skeleton's matrix
  std::vector<LooseEntry> loose_entries_;
  std::vector<int> skeleton_;
  ElementalMatrix skeleton_matrix_;
  Vector on_skeleton_;
  Mumps mumps_;
};

}  // namespace rodfsi
