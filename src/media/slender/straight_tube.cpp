#include "media/slender/straight_tube.h"
#include "core/gauss.h"
#include "core/time/lagrange.h"

namespace rodfsi {
namespace {

using Modes = Eigen::Matrix<double, ring_modes, ring_modes>;

/// Of two circles about one axis, each given by its place and radius. What is left is an integral over the angle
/// between two points, which is stretched where they come close.
Modes between_circles(const Vec2& at, const Vec2& from) {
  const double x = at.x() - from.x();
  const double closest = (at - from).squaredNorm();
  const double product = at.y() * from.y();
  const double width = std::sqrt(closest / product);
  const double range = std::asinh(pi / width);
  const int panels = 1 + round_up(range / 1.5);
  Modes flow = Modes::Zero();
  for (int k = 0; k < 4 * panels; ++k) {
    const int panel = k / 4;
    const double growth = std::exp((panel + gauss4_positions[k % 4]) / panels * range);
    const double half_sine = std::sin(width * (growth - 1 / growth) / 4);
    const double cosine = 1 - 2 * square(half_sine);
    const double r2 = closest + 4 * product * square(half_sine);
    const double u = gauss4_weights[k % 4] * range / (panels * pi) * width * (growth + 1 / growth) / 2 / std::sqrt(r2);
    const double axial = u * (1 + x * x / r2);
    flow(0, 0) += axial;
    flow(1, 1) += u * (1.5 - x * x / (2 * r2));
    flow(2, 2) += 2 * cosine * axial;
    flow(1, 2) -= u * (at.y() * cosine - from.y()) * x / r2;
    flow(2, 1) -= u * (at.y() - from.y() * cosine) * x / r2;
    flow(4, 4) += u * (cosine + product * (1 - square(cosine)) / r2);
  }
  flow(3, 3) = flow(1, 1);
  flow(5, 5) = flow(2, 2);
  flow(3, 5) = -flow(1, 2);
  flow(5, 3) = -flow(2, 1);
  return flow;
}

class StraightIntegral {
 public:
  StraightIntegral(const Part& at, const Part& from, double shift)
      : at_(at),
        from_(from),
        shift_(shift, 0),
        least_(2e-3 * std::min({at.length, at.radius, from.length})),
        sum_(Eigen::MatrixXd::Zero(at.values, from.values)) {}

  /// By the distance between the two points, in intervals that shrink towards the logarithm at zero.
  Eigen::MatrixXd with_itself() && {
    for (double to = 1; to > 0;) {
      const double from = to * at_.length > least_ ? to / 3 : 0;
      for (int k = 0; k < 16; ++k) {
        const double distance = std::lerp(from, to, gauss4_positions[k / 4]);
        const double share = (1 - distance) * gauss4_positions[k % 4];
        add(share + distance, share, (to - from) * gauss4_weights[k / 4] * (1 - distance) * gauss4_weights[k % 4]);
      }
      to = from;
    }
    return sum_ + sum_.transpose();
  }

  Eigen::MatrixXd apart() && {
    add_pieces({0, 1}, {0, 1});
    return sum_;
  }

 private:
  void add(double u, double v, double weight) {
    const auto densities = [](double share) {
      Vec3 weights;
      lagrange_weights(gauss_positions, share, {weights.data(), 3});
      return Vec3(weights.cwiseQuotient(Vec3(gauss_weights.data())));
    };
    const Mat3 weights = weight * densities(u) * densities(v).transpose();
    const Modes flow = between_circles(at_.meridian(u), from_.meridian(v) + shift_);
    const Eigen::Index modes = at_.modes();
    for (int k = 0; k < 9; ++k)
      sum_.block(k % 3 * modes, k / 3 * modes, modes, modes) += weights(k) * flow.topLeftCorner(modes, modes);
  }

  /// Each is where it starts, and its share.
  void add_pieces(const Vec2& a, const Vec2& b) {
    const double of_a = a.y() * at_.length;
    const double of_b = b.y() * from_.length;
    const double distance = (at_.meridian(a.x() + a.y() / 2) - from_.meridian(b.x() + b.y() / 2) - shift_).norm();
    if (std::max(of_a, of_b) > least_ && distance - (of_a + of_b) / 2 < 0.45 * std::max(of_a, of_b)) {
      // Of two equal ones both are halved, or else the rule would tell a rod's start from its end.
      const int in_a = of_a > 0.999 * of_b ? 2 : 1;
      const int in_b = of_b > 0.999 * of_a ? 2 : 1;
      for (int i = 0; i < in_a; ++i) {
        for (int j = 0; j < in_b; ++j)
          add_pieces({a.x() + i * a.y() / 2, a.y() / in_a}, {b.x() + j * b.y() / 2, b.y() / in_b});
      }
      return;
    }
    for (int k = 0; k < 16; ++k)
      add(a.x() + a.y() * gauss4_positions[k % 4], b.x() + b.y() * gauss4_positions[k / 4],
          a.y() * gauss4_weights[k % 4] * b.y() * gauss4_weights[k / 4]);
  }

  const Part& at_;
  const Part& from_;
  Vec2 shift_;
  double least_;  ///< the length of the shortest piece
  Eigen::MatrixXd sum_;
};

}  // namespace

Eigen::MatrixXd straight_mobility(const Part& at, const Part& from, double shift) {
  return &at == &from ? StraightIntegral(at, from, 0).with_itself() : StraightIntegral(at, from, shift).apart();
}

}  // namespace rodfsi
