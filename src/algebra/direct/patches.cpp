#include "algebra/direct/patches.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/types.h"

namespace rodfsi {
namespace {

constexpr int none = -1;

/// For each place in the order, the earlier places to which it is coupled.
struct EarlierNeighbours {
  std::vector<int> starts;
  std::vector<int> places;

  EarlierNeighbours(const SparseMatrix& upper, const std::vector<int>& order) : starts(order.size() + 1, 0) {
    std::vector<int> place_of(order.size());
    for (int place = 0; place < length_of(order); ++place) place_of[order[place]] = place;
    const auto for_each_pair = [&](const auto& work) {
      for (int row = 0; row < upper.rows(); ++row) {
        for (SparseMatrix::InnerIterator entry(upper, row); entry; ++entry) {
          const int other = place_of[entry.index()];
          work(std::min(place_of[row], other), std::max(place_of[row], other));
        }
      }
    };
    for_each_pair([&](int /*earlier*/, int later) { ++starts[later]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    places.resize(starts.back());
    for_each_pair([&](int earlier, int later) { places[--starts[later]] = earlier; });
  }
};

/// The parent of each place: the first later one to which its elimination is passed on. This is Liu's algorithm.
std::vector<int> elimination_tree(const EarlierNeighbours& neighbours, int size) {
  std::vector<int> parent(size, none);
  std::vector<int> ancestor(size, none);
  for (int later = 0; later < size; ++later) {
    for (int k = neighbours.starts[later]; k < neighbours.starts[later + 1]; ++k) {
      // Climbs to the root so far, and leaves short cuts behind.
      int place = neighbours.places[k];
      while (ancestor[place] != none) place = std::exchange(ancestor[place], later);
      if (place != later) parent[place] = ancestor[place] = later;
    }
  }
  return parent;
}

}  // namespace

Partition find_patches(const SparseMatrix& upper, const std::vector<int>& order, int most_inner) {
  const int size = length_of(order);
  const EarlierNeighbours neighbours(upper, order);
  const std::vector<int> parent = elimination_tree(neighbours, size);
  std::vector<int> branch_size(size, 1);
  for (int place = 0; place < size; ++place) {
    if (parent[place] != none) branch_size[parent[place]] += branch_size[place];
  }

  int count = 0;
  std::vector<int> patch_of(size, none);
  for (int place = size - 1; place >= 0; --place) {
    if (parent[place] == none || branch_size[place] > most_inner) continue;
    patch_of[place] = patch_of[parent[place]] != none ? patch_of[parent[place]] : count++;
  }

  Partition partition{.patches = std::vector<Patch>(count)};
  for (int place = 0; place < size; ++place) {
    const int unknown = order[place];
    if (patch_of[place] != none) {
      partition.patches[patch_of[place]].inner.push_back(unknown);
      continue;
    }
    const int in_skeleton = length_of(partition.skeleton);
    partition.skeleton.push_back(unknown);
    for (int k = neighbours.starts[place]; k < neighbours.starts[place + 1]; ++k) {
      const int patch = patch_of[neighbours.places[k]];
      if (patch == none) continue;
      std::vector<int>& rim = partition.patches[patch].rim;
      if (rim.empty() || rim.back() != in_skeleton) rim.push_back(in_skeleton);
    }
  }
  return partition;
}

}  // namespace rodfsi
