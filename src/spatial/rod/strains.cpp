#include "spatial/rod/strains.h"
#include "core/gauss.h"

namespace rodfsi {
namespace {

/// A rotation vector r changes by (I - skew(r)/2 + eta skew(r)^2) times a small rotation. These are eta, and its
/// derivative by |r| over |r|.
std::pair<double, double> log_coefficients(const Vec3& r) {
  const double a2 = r.squaredNorm();
  if (a2 < 0.04)
    return {1.0 / 12 + a2 * (1.0 / 720 + a2 * (1.0 / 30240 + a2 / 1209600)),
            1.0 / 360 + a2 * (1.0 / 7560 + a2 / 201600)};
  const double half = std::sqrt(a2) / 2;
  const double cotangent = half / std::tan(half);
  return {(1 - cotangent) / a2, (cotangent + square(half / std::sin(half)) - 2) / square(a2)};
}

/// Of the transpose of that matrix times p, by r.
Mat3 derivative_of_log_moment(const Vec3& r, const Vec3& p) {
  const auto [eta, slope] = log_coefficients(r);
  return -skew(p) / 2 + eta * (r.dot(p) * Mat3::Identity() + r * p.transpose() - 2 * p * r.transpose()) +
         slope * r.cross(r.cross(p)) * r.transpose();
}

}  // namespace

ElementStrains::ElementStrains(int first, double length, const Vector& q)
    : length_(length),
      stations_{SpatialStation::in_element(first, 0, length), SpatialStation::in_element(first, 1, length),
                SpatialStation::in_element(first, 0.5, length)},
      frames_{stations_[0].triad(q), stations_[1].triad(q), stations_[2].triad(q)} {
  const Mat3 to_middle = frames_[2].axes().transpose();
  for (const int end : {0, 1}) {
    const Vec3 turn = turns_.col(end) = rotation_vector(to_middle * frames_[end].axes());
    const Mat3 across = skew(turn);
    turn_rates_[end] = (Mat3::Identity() - across / 2 + log_coefficients(turn).first * across * across) * to_middle;
  }
}

ElementStrains::Pair ElementStrains::at_points() const {
  return (Pair() << at(gauss2_positions[0]), at(gauss2_positions[1])).finished();
}

Eigen::Matrix<double, 3, 6> ElementStrains::by_turns(double u) const {
  Eigen::Matrix<double, 3, 6> rows;
  rows << (4 * u - 3) * Mat3::Identity() - skew(turns_.col(1)) / 6,
      (4 * u - 1) * Mat3::Identity() + skew(turns_.col(0)) / 6;
  return rows / length_;
}

Vec6 ElementStrains::on_turns(const Pair& moments) const {
  return by_turns(gauss2_positions[0]).transpose() * moments.col(0) +
         by_turns(gauss2_positions[1]).transpose() * moments.col(1);
}

BlockRows<3> ElementStrains::gradient(double u) const {
  const Eigen::Matrix<double, 3, 6> rows = by_turns(u);
  const BlockRows<3> of_middle = stations_[2].spin_rows(frames_[2]);
  BlockRows<3> sum = BlockRows<3>::Zero(3, most_block_size);
  for (const int end : {0, 1})
    sum += Mat3(rows.middleCols<3>(3L * end) * turn_rates_[end])
               .lazyProduct(stations_[end].spin_rows(frames_[end]) - of_middle);
  return sum;
}

BlockVector ElementStrains::forces(const Pair& moments) const {
  const Vec6 p = on_turns(moments);
  const Vec3 on_start = turn_rates_[0].transpose() * p.head<3>();
  const Vec3 on_end = turn_rates_[1].transpose() * p.tail<3>();
  return stations_[0].spread(frames_[0], on_start) + stations_[1].spread(frames_[1], on_end) -
         stations_[2].spread(frames_[2], on_start + on_end);
}

SpatialMatrix ElementStrains::tangent(const Pair& moments, const Pair& stiffnesses) const {
  const Vec6 p = on_turns(moments);
  Mat6 of_turns = Mat6::Zero();
  of_turns.bottomLeftCorner<3, 3>() = skew(moments.rowwise().sum()) / (6 * length_);
  of_turns.topRightCorner<3, 3>() = -of_turns.bottomLeftCorner<3, 3>();
  for (const int point : {0, 1}) {
    const Eigen::Matrix<double, 3, 6> rows = by_turns(gauss2_positions[point]);
    of_turns += (rows.transpose() * stiffnesses.col(point).asDiagonal()).lazyProduct(rows);
  }

  // The moments on the three frames, by their rotations.
  Eigen::Matrix<double, 9, 9> of_frames = Eigen::Matrix<double, 9, 9>::Zero();
  Eigen::Matrix3d on_frames;
  for (const Eigen::Index i : {0, 1}) {
    on_frames.col(i) = turn_rates_[i].transpose() * p.segment<3>(3 * i);
    of_frames.block<3, 3>(3 * i, 6) = -skew(on_frames.col(i));
    for (const Eigen::Index j : {0, 1}) {
      Mat3 part = turn_rates_[i].transpose() * of_turns.block<3, 3>(3 * i, 3 * j);
      if (i == j) part += frames_[2].axes() * derivative_of_log_moment(turns_.col(i), p.segment<3>(3 * i));
      of_frames.block<3, 3>(3 * i, 3 * j) = part * turn_rates_[j];
      of_frames.block<3, 3>(3 * i, 6) -= of_frames.block<3, 3>(3 * i, 3 * j);
    }
  }
  on_frames.col(2) = -on_frames.col(0) - on_frames.col(1);
  of_frames.bottomRows<3>() = -of_frames.topRows<3>() - of_frames.middleRows<3>(3);

  Eigen::Matrix<double, most_block_size, 9> spins;
  for (Eigen::Index k = 0; k < 3; ++k) spins.middleCols<3>(3 * k) = stations_[k].spin_rows(frames_[k]).transpose();
  SpatialMatrix matrix = spins.lazyProduct(of_frames).eval().lazyProduct(spins.transpose());
  for (int k = 0; k < 3 && !moments.isZero(0); ++k)
    stations_[k].add(frames_[k].derivative_of_forces(on_frames.col(k)), matrix);
  return matrix;
}

}  // namespace rodfsi
