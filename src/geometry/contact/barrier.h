#pragma once

#include <array>
#include <vector>

#include "geometry/contact/surfaces.h"

namespace rodfsi {

struct ContactSettings {
  bool enabled = true;
  double gap = 0;
  double force = 0;  ///< what a tip carries at about half the gap

  /// The energy per length at a distance within the gap, and its first two derivatives.
  [[nodiscard]] Vec3 potential(double distance) const {
    const double x = distance / gap;
    return force * Vec3(square(1 - x) * (1 - x) / x, -square(1 - x) * (1 + 2 * x) / (x * x * gap),
                        2 * (1 - x * x * x) / (x * square(x * gap)));
  }
};

/// The contact energy of one configuration: force * sum of weight * (1 - x)^3 / x over the outlines' vertices, with
/// x = distance / gap. It vanishes with two derivatives at the gap and is unbounded at zero distance.
class Barrier {
 public:
  Barrier(const Surfaces& surfaces, const ContactSettings& settings, const Vector& q);

  [[nodiscard]] const Vector& coordinates() const { return q_; }
  [[nodiscard]] double energy() const;
  void add_gradient(Vector& gradient) const;

  /// Calls visit(boundary, place, force) for each push on a wall or an obstacle.
  void visit_wall_forces(const std::function<void(int, const Vec2&, const Vec2&)>& visit) const;

  enum class Part { semidefinite, whole };
  void add_hessian(Part part, BlockMatrix& hessian) const;

 private:
  /// The distance from vertex 0 to the line through vertices 1 and 2, or to vertex 1 alone.
  struct Term {
    std::array<int, 3> vertices;
    std::array<double, 3> shares;  ///< the distance changes by normal . sum of share * displacement
    std::array<double, 3> tilts;   ///< the line turns by normal . sum of tilt * displacement
    Vec2 normal;
    Vec2 tangent;
    double distance;
    double weight;
    [[nodiscard]] bool to_line() const { return tilts[1] != 0; }
  };

  struct Derivatives {
    double value;
    double first;
    double second;
  };
  [[nodiscard]] Derivatives potential(const Term& term) const;
  [[nodiscard]] Mat2 point_hessian(const Term& term, int a, int b, Part part) const;
  [[nodiscard]] bool moves(int vertex) const { return surfaces_->vertices()[vertex].body >= 0; }

  const Surfaces* surfaces_;
  ContactSettings settings_;
  Vector q_;
  std::vector<Term> terms_;
};

}  // namespace rodfsi
