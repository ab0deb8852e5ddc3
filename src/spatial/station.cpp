#include "spatial/station.h"
#include "body/rod/hermite.h"

namespace rodfsi {

SpatialStation SpatialStation::in_element(int first, double u, double h) {
  const Station cubic = hermite_station(first, u, h);
  SpatialStation at{first, 7};
  at.weights.row(place) << cubic.value[0], cubic.value[1], 0, 0, cubic.value[2], cubic.value[3], 0;
  at.weights.row(slope) << cubic.slope[0], cubic.slope[1], 0, 0, cubic.slope[2], cubic.slope[3], 0;
  at.weights.row(director) << 0, 0, (1 - u) * (1 - 2 * u), 4 * u * (1 - u), 0, 0, u * (2 * u - 1);
  return at;
}

BlockRows<3> SpatialStation::rows(Field field) const {
  BlockRows<3> result(3, size());
  for (Eigen::Index k = 0; k < triples; ++k) result.middleCols<3>(3 * k) = weights(field, k) * Mat3::Identity();
  return result;
}

BlockRows<3> SpatialStation::spin_rows(const Triad& frame) const {
  const Eigen::Matrix<double, 3, 6> spin = frame.spin();
  BlockRows<3> result(3, size());
  for (Eigen::Index k = 0; k < triples; ++k)
    result.middleCols<3>(3 * k) = weights(slope, k) * spin.leftCols<3>() + weights(director, k) * spin.rightCols<3>();
  return result;
}

void SpatialStation::add(Field left, const Mat3& derivative, Field right, Eigen::Ref<Eigen::MatrixXd> matrix) const {
  for (Eigen::Index j = 0; j < triples; ++j) {
    for (Eigen::Index i = 0; i < triples && weights(right, j) != 0; ++i) {
      if (weights(left, i) != 0) matrix.block<3, 3>(3 * i, 3 * j) += weights(left, i) * weights(right, j) * derivative;
    }
  }
}

void SpatialStation::add(const Mat6& derivative, Eigen::Ref<Eigen::MatrixXd> matrix) const {
  for (const Field left : {slope, director}) {
    for (const Field right : {slope, director})
      add(left, derivative.block<3, 3>(3L * (left - slope), 3L * (right - slope)), right, matrix.leftCols(size()));
  }
}

}  // namespace rodfsi
