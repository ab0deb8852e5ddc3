#pragma once

#include <array>
#include <vector>

#include "core/types.h"

namespace rodfsi {

/// A node holds x, y, x', y'. The eight coordinates of an element follow one another.
inline constexpr int node_coordinates = 4;
using ElementVector = Eigen::Matrix<double, 8, 1>;
using ElementMatrix = Eigen::Matrix<double, 8, 8>;
using ElementRows = Eigen::Matrix<double, 2, 8>;

/// Part of a matrix over the coordinates of all rods. Blocks may overlap, and then add up.
struct Block {
  int row;
  int column;
  ElementMatrix values;
};
using BlockMatrix = std::vector<Block>;

/// The Hermite shape functions at one arc length, and where their element's coordinates start.
struct Station {
  using Shape = Eigen::Vector4d;

  int first = 0;
  Shape value;
  Shape slope;
  Shape bend;

  Station() = default;

  /// At the fraction u of an element of length h.
  Station(int first_coordinate, double u, double h)
      : first(first_coordinate),
        value((1 + 2 * u) * square(1 - u), h * u * square(1 - u), u * u * (3 - 2 * u), h * u * u * (u - 1)),
        slope(6 * u * (u - 1) / h, (1 - u) * (1 - 3 * u), 6 * u * (1 - u) / h, u * (3 * u - 2)),
        bend((12 * u - 6) / (h * h), (6 * u - 4) / h, (6 - 12 * u) / (h * h), (6 * u - 2) / h) {}

  [[nodiscard]] Vec2 position(const Vector& q) const { return q.segment<2>(first) + from_first_node(value, q); }
  [[nodiscard]] Vec2 derivative(const Vector& q) const { return from_first_node(slope, q); }
  [[nodiscard]] Vec2 second_derivative(const Vector& q) const { return from_first_node(bend, q); }

 private:
  /// Taking the difference of the nodes first keeps the digits of a rod that is far from the origin.
  [[nodiscard]] Vec2 from_first_node(const Shape& shape, const Vector& q) const {
    return shape[1] * q.segment<2>(first + 2) + shape[2] * (q.segment<2>(first + 4) - q.segment<2>(first)) +
           shape[3] * q.segment<2>(first + 6);
  }
};

/// The element vector whose entry for shape function k is shape[k] * v.
[[nodiscard]] inline ElementVector spread(const Station::Shape& shape, const Vec2& v) {
  ElementVector result;
  result.reshaped(2, 4) = v * shape.transpose();
  return result;
}

/// Adds left[i] * right[j] * m to the part of the matrix for shape functions i and j.
inline void add_spread(ElementMatrix& matrix, const Station::Shape& left, const Mat2& m, const Station::Shape& right) {
  for (Eigen::Index j = 0; j < 4; ++j) {
    for (Eigen::Index i = 0; i < 4; ++i) matrix.block<2, 2>(2 * i, 2 * j) += left[i] * right[j] * m;
  }
}

/// Three-point Gauss rule on [0, 1].
inline constexpr std::array<double, 3> gauss_positions{0.11270166537925831, 0.5, 0.88729833462074169};
inline constexpr std::array<double, 3> gauss_weights{5.0 / 18, 8.0 / 18, 5.0 / 18};

}  // namespace rodfsi
