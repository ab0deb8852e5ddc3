#pragma once

#include <Eigen/SparseCore>

namespace rodfsi {

using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, int>;
using Triplet = Eigen::Triplet<double>;

}  // namespace rodfsi
