#include <gmock/gmock.h>

#include <random>
#include <set>

#include "algebra/direct/multifrontal_ldlt.h"
#include "algebra/direct/petsc_factorization.h"
#include "algebra/galerkin.h"
#include "core/errors.h"
#include "core/threads.h"

namespace rodfsi {
namespace {

/// The upper triangle of a random matrix on a square grid with `fields` unknowns a node, of which the third has a
/// negative diagonal, like a pressure. `hubs` more unknowns are each coupled to a fifth of the others, like a rod's.
SparseMatrix grid_matrix(int side, int fields, int hubs, unsigned seed) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> any(-1, 1);
  const int on_grid = side * side * fields;
  Vector row_sums = Vector::Ones(on_grid + hubs);
  std::vector<Triplet> entries;
  const auto couple = [&](int a, int b) {
    if (a >= b) return;
    entries.emplace_back(a, b, any(generator));
    row_sums[a] += 1;
    row_sums[b] += 1;
  };
  for (int a = 0; a < on_grid; ++a) {
    const int node = a / fields;
    for (const int step : {0, 1, side, side + 1}) {
      const bool leaves_grid = node + step >= side * side || (step % side == 1 && (node + 1) % side == 0);
      for (int field = 0; field < fields && !leaves_grid; ++field) couple(a, (node + step) * fields + field);
    }
    for (int hub = 0; hub < hubs; ++hub) {
      if ((5 * a / on_grid) == hub % 5) couple(a, on_grid + hub);
    }
  }
  for (int a = 0; a < on_grid + hubs; ++a) entries.emplace_back(a, a, a % fields == 2 ? -row_sums[a] : row_sums[a]);
  SparseMatrix upper(on_grid + hubs, on_grid + hubs);
  upper.setFromTriplets(entries.begin(), entries.end());
  return upper;
}

Vector wavy_vector(Eigen::Index size) {
  return Vector::LinSpaced(size, 1, static_cast<double>(size)).array().sin();
}

/// Solves for a right-hand side whose solution is the wavy vector.
Vector recover(MultifrontalLdlt& solver, const SparseMatrix& upper) {
  const Vector right_side = upper.selfadjointView<Eigen::Upper>() * wavy_vector(upper.rows());
  Vector solution(upper.rows());
  solver.solve(right_side.data(), solution.data());
  return solution;
}

double error_of(MultifrontalLdlt& solver, const SparseMatrix& upper) {
  return (recover(solver, upper) - wavy_vector(upper.rows())).norm();
}

TEST(MultifrontalLdlt, SolvesGridsOfAnySizeAndAgainWithNewValues) {
  for (const int side : {1, 2, 5, 17, 40}) {
    for (const int fields : {1, 2, 3, 5}) {
      for (const int hubs : {0, 7}) {
        const SparseMatrix pattern = grid_matrix(side, fields, hubs, 0);
        MultifrontalLdlt solver(pattern, assembly_tree(pattern));
        for (const unsigned seed : {1, 2}) {
          const SparseMatrix upper = grid_matrix(side, fields, hubs, seed);
          solver.factorize(upper);
          EXPECT_LT(error_of(solver, upper), 1e-12) << side << " " << fields << " " << hubs;
        }
      }
    }
  }
}

TEST(MultifrontalLdlt, SolvesUnknownsThatAreNotCoupled) {
  SparseMatrix upper(600, 600);
  for (int k = 0; k < 600; ++k) upper.insert(k, k) = k + 2;
  for (int k = 0; k < 300; k += 2) upper.insert(k, k + 1) = 1;
  upper.makeCompressed();
  MultifrontalLdlt solver(upper, assembly_tree(upper));
  solver.factorize(upper);
  EXPECT_LT(error_of(solver, upper), 1e-13);
}

TEST(MultifrontalLdlt, RefusesASingularMatrixAndThenGoesOn) {
  const SparseMatrix good = grid_matrix(20, 3, 0, 1);
  MultifrontalLdlt solver(good, assembly_tree(good));
  for (const int row : {0, 333, 630, 1199}) {
    SparseMatrix singular = good;
    for (int k = 0; k < singular.rows(); ++k) {
      for (SparseMatrix::InnerIterator entry(good, k); entry; ++entry) {
        if (k == row || entry.index() == row) singular.coeffRef(entry.row(), entry.col()) = 0;
      }
    }
    EXPECT_THROW(solver.factorize(singular), StepFailure) << row;
  }
  solver.factorize(good);
  const Vector infinite = Vector::Constant(good.rows(), infinity);
  Vector spoilt(good.rows());
  solver.solve(infinite.data(), spoilt.data());
  EXPECT_LT(error_of(solver, good), 1e-12);
}

TEST(MultifrontalLdlt, GivesTheSameBitsOnAnyNumberOfThreads) {
  const SparseMatrix upper = grid_matrix(90, 3, 5, 1);
  std::array<Vector, 2> solutions;
  for (const int threads : {1, 2}) {
    with_threads(threads, [&] {
      MultifrontalLdlt solver(upper, assembly_tree(upper));
      solver.factorize(upper);
      solutions[threads - 1] = recover(solver, upper);
    });
  }
  EXPECT_TRUE(solutions[0] == solutions[1]);
}

TEST(MultifrontalLdlt, CutsALongChannelIntoPartsThatThreadsCanShare) {
  constexpr int size = 100'000;
  constexpr int band = 12;
  std::vector<Triplet> entries;
  for (int a = 0; a < size; ++a) {
    entries.emplace_back(a, a, 2 * band + 1);
    for (int b = a + 1; b <= std::min(a + band, size - 1); ++b) entries.emplace_back(a, b, std::sin(a + 2 * b));
  }
  SparseMatrix upper(size, size);
  upper.setFromTriplets(entries.begin(), entries.end());
  const std::vector<Front> fronts = assembly_tree(upper);
  const auto levels = levels_of(fronts, 4000);
  EXPECT_GE(levels.front().size(), 6);
  std::set<int> done;
  for (const std::vector<Subtree>& level : levels) {
    const std::set<int> before = done;
    for (const Subtree& subtree : level) {
      for (auto front = subtree.begin(); front != subtree.end(); ++front) {
        for (const int child : fronts[*front].children)
          ASSERT_TRUE(before.contains(child) || std::find(subtree.begin(), front, child) != front);
        done.insert(*front);
      }
    }
  }
  EXPECT_EQ(done.size(), fronts.size());

  MultifrontalLdlt solver(upper, assembly_tree(upper));
  solver.factorize(upper);
  EXPECT_LT(error_of(solver, upper), 1e-11);
}

Vector solved_by_mumps(const SparseMatrix& matrix, Symmetry symmetry, const Vector& right_side) {
  PetscFactorization factorization(matrix, symmetry, "");
  SparseMatrix doubled = 2 * matrix;
  factorization.factorize(doubled);
  factorization.factorize(matrix);
  VecHandle given;
  VecHandle sought;
  check(VecCreateSeq(PETSC_COMM_SELF, length_of(right_side), given.receive()));
  check(VecDuplicate(given, sought.receive()));
  copy(right_side, given);
  check(PCApply(factorization.pc(), given, sought));
  Vector solution;
  copy(sought, solution);
  return solution;
}

TEST(MultifrontalLdlt, AgreesWithMumps) {
  const SparseMatrix upper = grid_matrix(50, 3, 2, 1);
  MultifrontalLdlt solver(upper, assembly_tree(upper));
  solver.factorize(upper);
  const Vector right_side = upper.selfadjointView<Eigen::Upper>() * wavy_vector(upper.rows());
  EXPECT_LT((recover(solver, upper) - solved_by_mumps(upper, Symmetry::symmetric, right_side)).norm(), 1e-12);
}

TEST(PetscFactorization, SolvesAnUnsymmetricMatrix) {
  const SparseMatrix matrix = grid_matrix(20, 3, 2, 1) + SparseMatrix(grid_matrix(20, 3, 2, 2).transpose());
  const Vector known = wavy_vector(matrix.rows());
  EXPECT_LT((solved_by_mumps(matrix, Symmetry::general, matrix * known) - known).norm(), 1e-12);
}

/// Pivots that are too small are put off, and fill the matrix beyond what its analysis has foreseen.
TEST(PetscFactorization, MumpsGetsTheWorkspaceThatItAsksFor) {
  SparseMatrix upper = grid_matrix(60, 1, 0, 1);
  for (int k = 0; k < upper.nonZeros(); ++k) upper.valuePtr()[k] *= std::pow(1e4, scattered(7 * k + 1));
  upper.diagonal().setConstant(1e-3);
  const Vector known = wavy_vector(upper.rows());
  const Vector right_side = upper.selfadjointView<Eigen::Upper>() * known;
  EXPECT_LT((solved_by_mumps(upper, Symmetry::symmetric, right_side) - known).norm(), 1e-7 * known.norm());

  // It does take a second try: with the first one's workspace for good, it fails.
  check(PetscOptionsSetValue(nullptr, "-fixed_mat_mumps_icntl_14", "20"));
  EXPECT_THROW(PetscFactorization(upper, Symmetry::symmetric, "fixed_").factorize(upper), Failure);
  check(PetscOptionsClearValue(nullptr, "-fixed_mat_mumps_icntl_14"));
}

TEST(AssemblyTree, ItsFrontsMeetOnlyTheirBorders) {
  const SparseMatrix upper = grid_matrix(50, 2, 3, 0);
  const std::vector<Front> fronts = assembly_tree(upper);
  ASSERT_GT(fronts.size(), 12);
  std::vector<int> all;
  const SparseMatrix whole = upper.selfadjointView<Eigen::Upper>();
  std::vector<std::set<int>> subtrees;
  for (const Front& front : fronts) {
    EXPECT_LE(front.pivots.size(), most_pivots);
    all.insert(all.end(), front.pivots.begin(), front.pivots.end());
    std::set<int> subtree(front.pivots.begin(), front.pivots.end());
    for (const int child : front.children) {
      subtree.insert(subtrees.at(child).begin(), subtrees.at(child).end());
    }
    std::set<int> reached;
    for (const int row : subtree) {
      for (SparseMatrix::InnerIterator entry(whole, row); entry; ++entry) {
        if (!subtree.contains(entry.index())) reached.insert(entry.index());
      }
    }
    EXPECT_EQ(reached, std::set(front.border.begin(), front.border.end()));
    subtrees.push_back(std::move(subtree));
  }
  EXPECT_EQ(all.size(), upper.rows());
  EXPECT_EQ(std::set(all.begin(), all.end()).size(), upper.rows());
}

/// The first unknowns stand for two values each or for many, the next for one each, and the last are in a second term
/// too.
TEST(Galerkin, AgreesWithTheProductOfTheMatrices) {
  SparseMatrix matrix = grid_matrix(40, 3, 0, 1).selfadjointView<Eigen::Upper>();
  matrix.prune([](auto row, auto column, double) { return row != column || row % 3 != 2; });  // as for pressures
  constexpr int unknowns = 3700;
  SparseMatrix columns(matrix.rows(), unknowns);
  SparseMatrix last(matrix.rows(), unknowns);
  for (int row = 0; row < matrix.rows(); ++row) {
    const bool shares = row < 2400;
    if (!shares || row % 7 != 0) columns.insert(row, shares ? 100 + row / 2 : row - 1100) = 1 + row % 3;
    for (int k = 0; k < 8 && shares && row % 14 == 0; ++k) columns.insert(row, row / 100 + k) = std::sin(row + k);
    if (row < 300) last.insert(row, 3400 + row) = std::cos(row);
  }
  const Vector diagonal = wavy_vector(unknowns);

  GalerkinSum sum;
  for (int pass = 0; pass < 2; ++pass) {  // the second has other values in the same patterns
    columns.makeCompressed();
    last.makeCompressed();
    columns.coeffs() += 0.25;
    matrix *= 3;
    SparseMatrix expected = SparseMatrix(columns.transpose()) * matrix * columns;
    expected = 0.5 * (expected + SparseMatrix(SparseMatrix(last.transpose()) * matrix * last));
    expected += SparseMatrix(diagonal.asDiagonal());

    std::array<SparseMatrix, 2> copies{columns, last};
    std::array<Basis, 2> bases;
    for (const int k : {0, 1}) bases[k].take(copies[k]);
    const SparseMatrix& upper = sum.compute({{matrix, bases[0]}, {matrix, bases[1]}}, 0.5, diagonal);
    EXPECT_LT((SparseMatrix(upper.selfadjointView<Eigen::Upper>()) - expected).norm(), 1e-14 * expected.norm());
  }
}

}  // namespace
}  // namespace rodfsi
