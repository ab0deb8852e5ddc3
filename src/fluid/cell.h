#pragma once

#include <Eigen/LU>
#include <algorithm>
#include <type_traits>
#include <vector>

#include "fluid/space.h"

namespace rodfsi {

/// The shape functions of one cell with N velocity nodes, in space.
template <int N>
class Cell {
 public:
  using Nodal = Eigen::Matrix<double, 2, N>;

  struct Point {
    double weight;
    Nodal gradient;
    Eigen::Vector3d pressure;  ///< the pressure's shape functions
    Vec2 offset;               ///< from the first corner
  };

  Cell(const Space& space, const std::vector<Vec2>& positions, int index)
      : space_(space),
        nodes_(space.cells[index]),
        curved_(N == 6 && space.is_curved[index]),
        origin_(positions[nodes_[0]]) {
    for (int k = 0; k < N; ++k) offsets_.col(k) = positions[nodes_[k]] - origin_;
    const Mat2 jacobian = offsets_.template middleCols<2>(1);
    determinant_ = jacobian.determinant();
    inverse_ = jacobian.inverse();
  }

  [[nodiscard]] bool is_curved() const { return curved_; }
  [[nodiscard]] const Nodal& offsets() const { return offsets_; }
  [[nodiscard]] int velocity_dof(int k) const { return space_.velocity_dof[nodes_[k]]; }
  [[nodiscard]] int pressure_dof(int k) const { return space_.pressure_dof[nodes_[k]]; }
  [[nodiscard]] Vec2 position(const Point& point) const { return origin_ + point.offset; }

  [[nodiscard]] double squared_diameter() const {
    return std::max({offsets_.col(1).squaredNorm(), offsets_.col(2).squaredNorm(),
                     (offsets_.col(2) - offsets_.col(1)).squaredNorm()});
  }

  /// The pressure is linear in space even on a curved cell, so that it can balance gravity exactly. It stays
  /// continuous because only boundary edges are curved.
  [[nodiscard]] Point at(const ReferencePoint& reference) const {
    const Nodal gradient = reference.gradient.leftCols<N>();
    const Vec2 offset = offsets_ * reference.value.head<N>();
    if (!curved_) return {reference.weight * determinant_, inverse_.transpose() * gradient, reference.linear, offset};
    const Vec2 linear = inverse_ * offset;
    const Eigen::Vector3d pressure(1 - linear.sum(), linear.x(), linear.y());
    const Mat2 jacobian = offsets_ * gradient.transpose();
    return {reference.weight * jacobian.determinant(), jacobian.inverse().transpose() * gradient, pressure, offset};
  }

  /// The place in the reference triangle that maps to a point.
  [[nodiscard]] Vec2 reference_place(const Vec2& point) const {
    Vec2 place = inverse_ * (point - origin_);
    for (int iteration = 0; curved_ && iteration < 8; ++iteration) {
      const ReferencePoint here = reference_point(space_.element, place);
      const Mat2 jacobian = offsets_ * here.gradient.leftCols<N>().transpose();
      place += jacobian.inverse() * (point - origin_ - offsets_ * here.value.head<N>());
    }
    return place;
  }

  [[nodiscard]] Nodal velocities(const Vector& flow) const {
    Nodal values;
    for (int k = 0; k < N; ++k) values.col(k) = flow.segment<2>(velocity_dof(k));
    return values;
  }

  [[nodiscard]] Eigen::Vector3d pressures(const Vector& flow) const {
    return {flow[pressure_dof(0)], flow[pressure_dof(1)], flow[pressure_dof(2)]};
  }

 private:
  const Space& space_;
  const Space::CellNodes& nodes_;
  bool curved_;
  Vec2 origin_;
  Nodal offsets_;
  double determinant_;
  Mat2 inverse_;
};

/// A place of the reference triangle near one outside it.
[[nodiscard]] inline Vec2 onto_triangle(const Vec2& place) {
  const Vec2 within = place.allFinite() ? Vec2(place.cwiseMax(0)) : Vec2::Zero();
  return within / std::max(within.sum(), 1.0);
}

/// The symmetric part of the velocity gradient.
template <int N>
[[nodiscard]] Mat2 strain_rate(const Eigen::Matrix<double, 2, N>& velocities,
                               const Eigen::Matrix<double, 2, N>& gradient) {
  const Mat2 whole = velocities * gradient.transpose();
  return (whole + whole.transpose()) / 2;
}

[[nodiscard]] inline double shear_rate(const Mat2& strain) {
  return std::sqrt(2 * strain.squaredNorm());
}

/// Calls work(nodes), with the space's nodes per cell as a compile-time constant.
template <class Work>
auto with_cell_size(const Space& space, const Work& work) {
  return space.is_quadratic() ? work(std::integral_constant<int, 6>()) : work(std::integral_constant<int, 3>());
}

}  // namespace rodfsi
