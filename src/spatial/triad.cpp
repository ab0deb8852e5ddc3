#include "spatial/triad.h"

namespace rodfsi {

Mat6 Triad::derivative_of_forces(const Vec3& moment) const {
  using Row = Eigen::Matrix<double, 1, 6>;
  using Rows = Eigen::Matrix<double, 3, 6>;
  const auto row = [](const Vec3& by_slope, const Vec3& by_director) {
    return (Row() << by_slope.transpose(), by_director.transpose()).finished();
  };
  const Rows turn = spin();
  const Rows of_t = -skew(t) * turn;
  const Rows of_b = -skew(b) * turn;
  const Vec6 force = forces(moment);
  const Vec3 on_slope = force.head<3>();
  const Vec3 on_director = force.tail<3>();
  const Rows of_director_force =
      (b * (moment.transpose() * of_t) + moment.dot(t) * of_b - on_director * row(-lean / stretch * n, n)) / width;
  Mat6 derivative;
  derivative << (skew(moment) * of_t - lean * of_director_force - on_director * row(width / stretch * n, t) -
                 on_slope * row(t, Vec3::Zero())) /
                    stretch,
      of_director_force;
  return derivative;
}

}  // namespace rodfsi
