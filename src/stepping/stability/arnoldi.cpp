#include "stepping/stability/arnoldi.h"

#include <Eigen/Eigenvalues>

namespace rodfsi {

std::vector<Eigenmode> growing_modes(const LinearStep& step, const Vector& start, int dimension) {
  using Matrix = Eigen::MatrixXd;
  constexpr double safety = 3;
  constexpr double least_noise = 1e-8;  // of the products, which are differences
  constexpr double convergence = 0.3;   // of the distance from the modes that decay
  const Vector metric = step.weights.cwiseAbs2();
  const auto norm = [&](const Vector& v) { return v.cwiseProduct(step.weights).norm(); };

  Matrix basis(start.size(), dimension);
  Matrix implicit(start.size(), dimension);
  Matrix rest(start.size(), dimension);  // of the identity, less the explicit part
  int count = 0;
  for (Vector next = step.implicit_part(start / norm(start)); count < dimension; ++count) {
    const double before = norm(next);
    for (int k = 0; k < 2 * count; ++k)
      next -= basis.col(k % count).dot(metric.cwiseProduct(next)) * basis.col(k % count);
    if (!(norm(next) > 1e-5 * before)) break;
    basis.col(count) = next / norm(next);
    next = step.whole(basis.col(count));
    implicit.col(count) = step.implicit_part(basis.col(count));
    rest.col(count) = basis.col(count) - next + implicit.col(count);
  }
  if (count == 0) return {};

  // A fully implicit step would multiply a mode by 1 / (1 - length rate). All that decay lie in a disc about 1/2.
  const Matrix tests = (metric.asDiagonal() * basis.leftCols(count)).transpose();
  const Matrix small =
      Matrix(tests * rest.leftCols(count)).partialPivLu().solve(Matrix(tests * implicit.leftCols(count)));
  if (!small.allFinite()) return {};
  const Eigen::EigenSolver<Matrix> solver(small);
  std::vector<Eigenmode> modes;
  for (int k = 0; k < count && solver.info() == Eigen::Success; ++k) {
    const std::complex<double> factor = solver.eigenvalues()[k];
    const Eigen::VectorXcd ritz = solver.eigenvectors().col(k);
    const auto parts = [&](const Matrix& columns, std::complex<double> times) {
      const Eigen::VectorXcd scaled = times * ritz;
      return std::pair<Vector, Vector>(columns.leftCols(count) * Vector(scaled.real()),
                                       columns.leftCols(count) * Vector(scaled.imag()));
    };
    const auto [real, imaginary] = parts(implicit, 1);
    const auto [other_real, other_imaginary] = parts(rest, factor);
    const double miss = std::abs(factor) * std::hypot(norm(real - other_real), norm(imaginary - other_imaginary)) /
                        std::hypot(norm(other_real), norm(other_imaginary));
    const double margin = convergence * (std::abs(factor - 0.5) - 0.5);
    if (!(miss + least_noise < margin)) continue;
    // Rounding in the differences shifts the factors too. A fresh product shows by how much.
    const Vector trial = parts(basis, 1).first;
    const Vector expected = trial - parts(rest, 1).first + real;
    if (!(miss + safety * norm(step.whole(trial) - expected) / norm(trial) < margin)) continue;
    const Vector& shape = norm(real) > norm(imaginary) ? real : imaginary;
    modes.push_back({(1.0 - 1.0 / factor) / step.length, shape / norm(shape)});
  }
  return modes;
}

}  // namespace rodfsi
