#pragma once

#include "core/types.h"

namespace rodfsi {

/// Stretch b, tangent t and normal n of the centreline, and their derivatives with respect to q'.
struct Frame {
  double b;
  Vec2 t;
  Vec2 n;

  explicit Frame(const Vec2& derivative) : b(derivative.norm()), t(derivative / b), n(perp(t)) {}

  /// theta' for the second derivative q''.
  [[nodiscard]] double turning_rate(const Vec2& second_derivative) const { return n.dot(second_derivative) / b; }

  [[nodiscard]] Vec2 angle_gradient() const { return n / b; }
  [[nodiscard]] Mat2 angle_hessian() const { return -(n * t.transpose() + t * n.transpose()) / (b * b); }
  [[nodiscard]] Mat2 tangent_jacobian() const { return n * n.transpose() / b; }

  /// b^(1 - m), the length of q'/b^m, for m = 0, 1 or 2.
  [[nodiscard]] double scaled_length(int m) const {
    if (m == 1) return 1;
    return m == 0 ? b : 1 / b;
  }

  /// Jacobian of q'/b^m.
  [[nodiscard]] Mat2 scaled_jacobian(int m) const {
    return scaled_length(m) / b * (Mat2::Identity() - m * t * t.transpose());
  }

  /// Hessian of c . q'/b^m.
  [[nodiscard]] Mat2 scaled_hessian(int m, const Vec2& c) const {
    const double along = c.dot(t);
    return m * scaled_length(m) / (b * b) *
           ((m + 2) * along * t * t.transpose() - c * t.transpose() - t * c.transpose() - along * Mat2::Identity());
  }
};

}  // namespace rodfsi
