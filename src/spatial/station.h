#pragma once

#include "body/nodal_body.h"
#include "spatial/triad.h"

namespace rodfsi {

/// A node in space is a position, a slope and a director, which tells where the normal points. A rigid body is one
/// node. An element is two, with another director for its middle between them.
inline constexpr int spatial_node_size = 9;
inline constexpr int spatial_stride = 12;
using SpatialMatrix = Eigen::Matrix<double, most_block_size, most_block_size>;

/// A place on a body in space: the weights of the triples of coordinates that it follows.
struct SpatialStation {
  enum Field { place, slope, director };

  int first = 0;
  int triples = 3;
  Eigen::Matrix<double, 3, 7> weights = Eigen::Matrix<double, 3, 7>::Identity();  ///< a row for each field

  /// At the fraction u of an element of length h.
  [[nodiscard]] static SpatialStation in_element(int first, double u, double h);

  [[nodiscard]] int size() const { return 3 * triples; }

  [[nodiscard]] Vec3 value(Field field, const Vector& q) const {
    Vec3 sum = Vec3::Zero();
    for (int k = 1; k < triples; ++k) {
      // Taking the difference of the nodes first keeps the digits of a body that is far from the origin.
      if (const double weight = weights(field, k); weight != 0)
        sum += weight *
               (k == 4 ? Vec3(q.segment<3>(first + 12) - q.segment<3>(first)) : Vec3(q.segment<3>(first + 3 * k)));
    }
    return field == place ? Vec3(q.segment<3>(first) + sum) : sum;
  }
  [[nodiscard]] Triad triad(const Vector& q) const { return {value(slope, q), value(director, q)}; }

  /// The forces on the coordinates from one on a field, and from a moment.
  [[nodiscard]] BlockVector spread(Field field, const Vec3& force) const {
    BlockVector result(size());
    for (Eigen::Index k = 0; k < triples; ++k) result.segment<3>(3 * k) = weights(field, k) * force;
    return result;
  }
  [[nodiscard]] BlockVector spread(const Triad& frame, const Vec3& moment) const {
    const Vec6 forces = frame.forces(moment);
    return spread(slope, forces.head<3>()) + spread(director, forces.tail<3>());
  }

  /// The derivatives of a field, and of the rotation, by the coordinates.
  [[nodiscard]] BlockRows<3> rows(Field field) const;
  [[nodiscard]] BlockRows<3> spin_rows(const Triad& frame) const;

  /// Adds a derivative of the force on one field by another, or that of a Triad's forces.
  void add(Field left, const Mat3& derivative, Field right, Eigen::Ref<Eigen::MatrixXd> matrix) const;
  void add(const Mat6& derivative, Eigen::Ref<Eigen::MatrixXd> matrix) const;
};

}  // namespace rodfsi
