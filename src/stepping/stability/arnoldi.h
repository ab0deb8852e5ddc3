#pragma once

#include <complex>
#include <functional>
#include <vector>

#include "core/types.h"

namespace rodfsi {

/// A small disturbance v of M v' = (G - K) v, over a backward Euler step that takes K implicitly and G explicitly.
struct LinearStep {
  double length;
  std::function<Vector(const Vector&)> whole;          ///< (M + length K)^-1 (M + length G) v
  std::function<Vector(const Vector&)> implicit_part;  ///< (M + length K)^-1 M v
  Vector weights;  ///< of the entries in a norm; those of weight 0 follow the others
};

struct Eigenmode {
  std::complex<double> rate;
  Vector shape;  ///< of the norm 1; for an oscillation, that of one phase
};

/// The modes that grow, by Arnoldi's method with so many vectors. It leaves out those that have not converged.
[[nodiscard]] std::vector<Eigenmode> growing_modes(const LinearStep& step, const Vector& start, int dimension);

}  // namespace rodfsi
