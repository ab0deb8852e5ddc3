#pragma once

#include <functional>
#include <optional>

#include "coupling/structure.h"

namespace rodfsi {

/// About the force per velocity on a body of this length.
using BodyDrag = std::function<double(double length)>;

/// The symmetric part K of the structure's tangent, on the unknowns that the supports leave, and a diagonal D that is
/// less than the medium's resistance. While K + rate D is positive definite, no motion grows faster than that rate.
class Stiffness {
 public:
  /// `tangent` is gamma times the derivative of the forces, and the last columns of `basis` are the bodies' unknowns.
  Stiffness(const Bodies& bodies, const BlockMatrix& tangent, double gamma, const DofMap& supports,
            const SparseMatrix& basis, const BodyDrag& drag);

  /// A change of the coordinates along which K + rate D is not positive, if there is one.
  [[nodiscard]] std::optional<Vector> unstable_direction(double rate) const;
  /// One that the supports allow, and that has some of every mode.
  [[nodiscard]] Vector any_direction() const;

 private:
  SparseMatrix basis_;
  Eigen::SparseMatrix<double> lower_;
  Vector drag_;
};

}  // namespace rodfsi
