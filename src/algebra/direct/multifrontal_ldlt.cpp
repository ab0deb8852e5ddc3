#include "algebra/direct/multifrontal_ldlt.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/threads.h"

namespace rodfsi {
namespace {

constexpr int least_unknowns_for_threads = 12'000;  // of a solve

/// An entry goes to the front that eliminates the first of its unknowns. `place` is -1 for each unknown, also
/// afterwards.
FrontalMatrix frontal_matrix(const SparseMatrix& upper, const std::vector<Front>& fronts, int index,
                             const std::vector<double*>& schur_of, std::vector<int>& place) {
  const Front& front = fronts[index];
  std::vector<int> unknowns = front.pivots;
  unknowns.insert(unknowns.end(), front.border.begin(), front.border.end());
  for (int k = 0; k < length_of(unknowns); ++k) place[unknowns[k]] = k;
  std::vector<FrontalMatrix::Entry> entries;
  for (const int row : unknowns) {
    for (int k = upper.outerIndexPtr()[row]; k < upper.outerIndexPtr()[row + 1]; ++k) {
      const auto [earlier, later] = std::minmax(place[row], place[upper.innerIndexPtr()[k]]);
      if (earlier >= 0 && earlier < length_of(front.pivots)) entries.push_back({later, earlier, k});
    }
  }
  std::vector<FrontalMatrix::Update> updates;
  for (const int child : front.children) {
    updates.push_back({fronts[child].border, schur_of[child]});
    for (int& row : updates.back().rows) row = place[row];
  }
  for (const int unknown : unknowns) place[unknown] = -1;
  return {front, entries, std::move(updates)};
}

}  // namespace

MultifrontalLdlt::MultifrontalLdlt(const SparseMatrix& upper, const std::vector<Front>& fronts)
    : size_(static_cast<int>(upper.rows())),
      fronts_(fronts.size()),
      levels_(levels_of(fronts, std::max(size_ / 48, 2 * most_pivots))) {
  std::vector<std::size_t> starts{0};
  for (const Front& front : fronts)
    starts.push_back(starts.back() + front.border.size() * (front.border.size() + 1) / 2);
  schur_complements_.resize(starts.back());
  for (std::size_t k = 0; k < fronts.size(); ++k) schur_of_.push_back(schur_complements_.data() + starts[k]);
  for_ranges(length_of(fronts), std::max(length_of(fronts) / 16, 16), [&](int first, int end) {
    std::vector<int> place(size_, -1);
    for (int k = first; k < end; ++k) fronts_[k] = frontal_matrix(upper, fronts, k, schur_of_, place);
  });
}

void MultifrontalLdlt::factorize(const SparseMatrix& upper) {
  for (const std::vector<Subtree>& level : levels_) {
    for_each_index(length_of(level), 1, [&](int k) {
      for (const int front : level[k]) fronts_[front].factorize(upper.valuePtr(), schur_of_[front]);
    });
  }
}

void MultifrontalLdlt::solve(const double* right_side, double* solution) {
  const int least = size_ > least_unknowns_for_threads ? 1 : length_of(fronts_);
  for (const std::vector<Subtree>& level : levels_) {
    for_each_index(length_of(level), least, [&](int k) {
      for (const int front : level[k]) fronts_[front].solve_forward(right_side, fronts_);
    });
  }
  for (int height = length_of(levels_) - 1; height >= 0; --height) {
    for_each_index(length_of(levels_[height]), least, [&](int k) {
      const Subtree& subtree = levels_[height][k];
      std::for_each(subtree.rbegin(), subtree.rend(), [&](int front) { fronts_[front].solve_backward(solution); });
    });
  }
}

std::string MultifrontalLdlt::description() const {
  std::size_t values = 0;
  for (const FrontalMatrix& front : fronts_) values += front.stored_values();
  return fmt::format("multifrontal LDLt of {} unknowns in {} fronts with {} values on {} levels, in place of mumps",
                     size_, fronts_.size(), values, levels_.size());
}

}  // namespace rodfsi
