#include "data/branches.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/types.h"
#include "data/interpolation.h"

namespace rodfsi {
namespace {

constexpr int least_branch_rows = 3;
constexpr int most_branches = 20;
constexpr double branch_agreement = 0.01;

struct Branch {
  std::vector<TableEntry> entries;  ///< with rising arguments
  bool falls;

  [[nodiscard]] bool covers(double x) const { return x >= entries.front().last && x <= entries.back().last; }

  [[nodiscard]] Interpolant1d curve(Interpolation kind) const {
    std::vector<double> knots;
    std::vector<double> values;
    for (const TableEntry& entry : entries) {
      knots.push_back(entry.last);
      values.push_back(entry.value);
    }
    return {knots, values, kind};
  }
};

/// The stretches in which the argument rises or falls. None if the rows are in no such order.
std::vector<Branch> branches_of(const std::vector<TableEntry>& entries) {
  std::vector<Branch> branches;
  const int count = length_of(entries);
  for (int first = 0, end = 0; first < count; first = end) {
    const bool falls = first + 1 < count && entries[first + 1].last < entries[first].last;
    const auto goes_on = [&](int k) { return (falls ? -1 : 1) * (entries[k].last - entries[k - 1].last) > 0; };
    for (end = first + 1; end < count && goes_on(end);) ++end;
    if (first > 0 && goes_on(first)) --first;  // the turning point belongs to both
    if (end - first < least_branch_rows || length_of(branches) == most_branches) return {};
    Branch& branch = branches.emplace_back(Branch{{entries.begin() + first, entries.begin() + end}, falls});
    if (falls) std::reverse(branch.entries.begin(), branch.entries.end());
  }
  return branches;
}

/// The largest share by which two neighbouring values of one lie off the other's curve, beyond what interpolation can
/// tell. A single noisy row does not count.
double disagreement(const Branch& one, const Branch& other) {
  const Interpolant1d cubic = other.curve(Interpolation::cubic);
  const Interpolant1d linear = other.curve(Interpolation::linear);
  std::vector<double> shares;
  for (const TableEntry& entry : one.entries) {
    if (!other.covers(entry.last)) continue;
    const double expected = cubic(entry.last);
    const double excess = std::abs(entry.value - expected) - std::abs(expected - linear(entry.last));
    shares.push_back(excess > 0 ? excess / std::max(std::abs(entry.value), std::abs(expected)) : 0);
  }
  double largest = 0;
  for (std::size_t k = 1; k < shares.size(); ++k) largest = std::max(largest, std::min(shares[k - 1], shares[k]));
  return largest;
}

std::string list_of_branches(const std::vector<Branch>& branches) {
  std::vector<std::string> parts;
  for (const Branch& branch : branches) {
    const auto [from, to] = std::minmax(branch.entries.front().line, branch.entries.back().line);
    parts.push_back(
        fmt::format("{} {} in lines {} to {}", parts.size() + 1, branch.falls ? "falls" : "rises", from, to));
  }
  return fmt::format("the argument goes over its range in {} branches ({})", branches.size(), fmt::join(parts, "; "));
}

void require_agreement(const std::vector<Branch>& branches, const Sheet& sheet) {
  for (const Branch& later : branches) {
    for (const Branch* earlier = branches.data(); earlier != &later; ++earlier) {
      const double share = std::min(disagreement(later, *earlier), disagreement(*earlier, later));
      if (share <= branch_agreement) continue;
      sheet.fail((later.falls ? later.entries.back() : later.entries.front()).line,
                 fmt::format("{}, whose values differ by {:.2g}%, so they are interleaved curves and not one; give "
                             "'branch' the number of one, or 'mean'",
                             list_of_branches(branches), 100 * share));
    }
  }
}

/// With `interpolates`, a branch also counts between its rows.
std::vector<TableEntry> mean_of(const std::vector<Branch>& branches, bool interpolates) {
  std::map<double, std::pair<TableEntry, int>> sums;
  for (const Branch& branch : branches) {
    for (const TableEntry& entry : branch.entries)
      sums.try_emplace(entry.last, TableEntry{0, entry.last, 0, entry.line}, 0);
  }
  for (const Branch& branch : branches) {
    const Interpolant1d curve = branch.curve(Interpolation::cubic);
    for (auto& [x, sum] : sums) {
      if (interpolates ? !branch.covers(x) : !std::ranges::binary_search(branch.entries, x, {}, &TableEntry::last))
        continue;
      sum.first.value += (curve(x) - sum.first.value) / ++sum.second;
    }
  }
  std::vector<TableEntry> entries;
  entries.reserve(sums.size());
  for (const auto& [x, sum] : sums) entries.push_back(sum.first);
  return entries;
}

}  // namespace

std::vector<TableEntry> one_curve(std::vector<TableEntry> entries, const std::string& choice, const Sheet& sheet) {
  const std::vector<Branch> branches = branches_of(entries);
  if (choice.empty() && branches.size() < 2) return entries;
  if (choice.empty()) require_agreement(branches, sheet);
  if (!branches.empty() && (choice.empty() || choice == "mean")) return mean_of(branches, !choice.empty());
  for (int k = 0; k < length_of(branches); ++k) {
    if (choice == std::to_string(k + 1)) return branches[k].entries;
  }
  sheet.fail(sheet.rows.front().line,
             branches.size() < 2 ? "the rows do not go over their range more than once; remove 'branch'"
                                 : list_of_branches(branches) + "; give 'branch' the number of one, or 'mean'");
}

}  // namespace rodfsi
