#include "algebra/direct/thin_blas.h"

#include <gtest/gtest.h>

#include "core/types.h"

namespace rodfsi {
namespace {

constexpr int blas_stride = 23;

Eigen::MatrixXd wavy_matrix(int columns) {
  return Vector::LinSpaced(blas_stride * columns, 1, 500).array().sin().reshaped(blas_stride, columns);
}

/// Two columns go to the library, so they check the call itself.
class ThinBlas : public testing::TestWithParam<int> {};

TEST_P(ThinBlas, Multiplies) {
  const int n = GetParam();
  const Eigen::MatrixXd a = wavy_matrix(blas_stride);
  const Eigen::MatrixXd b = wavy_matrix(n).array().cos();
  const double alpha = -1.5;
  for (const int m : {1, 4, 7, 22}) {
    for (const int k : {1, 3, 8, 21}) {
      for (const double beta : {0.0, 1.0, 0.5}) {
        for (const char* op : {"N", "t"}) {
          const Eigen::MatrixXd left = *op == 'N' ? a : a.transpose();
          Eigen::MatrixXd c = wavy_matrix(n);
          Eigen::MatrixXd expected = c;
          expected.topRows(m) = alpha * left.topLeftCorner(m, k).lazyProduct(b.topRows(k)) + beta * c.topRows(m);
          dgemm_(op, "N", &m, &n, &k, &alpha, a.data(), &blas_stride, b.data(), &blas_stride, &beta, c.data(),
                 &blas_stride);
          EXPECT_LT((c - expected).norm(), 1e-13) << op << m << " " << k;
        }
      }
    }
  }
}

TEST_P(ThinBlas, SolvesWithAUnitTriangle) {
  const int n = GetParam();
  const Eigen::MatrixXd a = wavy_matrix(blas_stride) / 4;
  const double one = 1;
  for (const int m : {1, 3, 4, 9, 22}) {
    for (const char* op : {"N", "T"}) {
      Eigen::MatrixXd triangle = a.topLeftCorner(m, m).triangularView<Eigen::UnitUpper>();
      if (*op == 'T') triangle.transposeInPlace();
      const Eigen::MatrixXd expected = wavy_matrix(n);
      Eigen::MatrixXd x = expected;
      x.topRows(m) = triangle.lazyProduct(expected.topRows(m));
      dtrsm_("L", "U", op, "U", &m, &n, &one, a.data(), &blas_stride, x.data(), &blas_stride);
      EXPECT_LT((x - expected).norm(), 1e-13) << op << m;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Columns, ThinBlas, testing::Values(1, 2));

}  // namespace
}  // namespace rodfsi
