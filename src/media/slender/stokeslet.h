#pragma once

#include <array>
#include "core/types.h"

namespace rodfsi {

/// Four points of a surface, whose flows are found side by side.
struct Quad {
  Eigen::Array<double, 4, 3> points;
  double softening;  ///< the square of a length below which their flow is smoothed

  [[nodiscard]] Vec3 point(int k) const { return points.row(k); }
};

/// The flow of a point force is `across` I + `along` r r, over 8 pi mu. This one is (laplace I - grad grad) of
/// R - (a + b)/(2 R) - a b/(4 R^3), with R^2 = r^2 + a + b for the two softenings. It is positive definite, nowhere
/// above the true one in Fourier space, and differs from that by the fourth power of the smoothing length over r.
struct Stokeslet {
  double along;
  double across;
  double slope;  ///< of `along`, by r^2

  Stokeslet(double r2, double a, double b) {
    const double u2 = 1 / (r2 + a + b);
    const double u = std::sqrt(u2);
    const double sum = (a + b) * u2;
    const double product = a * b * u2 * u2;
    along = u * u2 * (1 + 1.5 * sum + 3.75 * product);
    across = u * (2 + sum + 1.5 * product) - r2 * along;
    slope = -u * u2 * u2 * (1.5 + 3.75 * sum + 13.125 * product);
  }
};

/// Which flows count. The wall is y = 0.
enum class Flows { free, reflected, both };

/// Entry 3 i + j has component i of the velocity at each target, in rows, for a force along j at each source. It is
/// times 8 pi mu.
using QuadFlows = std::array<Eigen::Matrix4d, 9>;

/// The reflection is Blake's image, smoothed so that it stays symmetric and the wall stays at rest.
[[nodiscard]] inline QuadFlows flows_between(const Quad& targets, const Quad& sources, Flows flows) {
  Eigen::Array44d x;
  Eigen::Array44d y;
  Eigen::Array44d z;
  Eigen::Array44d height;
  for (int j = 0; j < 4; ++j) {
    x.col(j) = targets.points.col(0) - sources.points(j, 0);
    y.col(j) = targets.points.col(1);
    z.col(j) = targets.points.col(2) - sources.points(j, 2);
    height.col(j).setConstant(sources.points(j, 1));
  }
  const double a = targets.softening;
  const double b = sources.softening;
  const double of_free = flows == Flows::reflected ? 0 : 1;
  QuadFlows g;
  for (int k = 0; k < 16; ++k) {
    const double up = y(k) - height(k);
    const Stokeslet free(x(k) * x(k) + up * up + z(k) * z(k), a, b);
    const double along = of_free * free.along;
    const double across = of_free * free.across;
    g[0](k) = across + along * x(k) * x(k);
    g[4](k) = across + along * up * up;
    g[8](k) = across + along * z(k) * z(k);
    g[1](k) = g[3](k) = along * x(k) * up;
    g[2](k) = g[6](k) = along * x(k) * z(k);
    g[5](k) = g[7](k) = along * up * z(k);
  }
  if (flows == Flows::free) return g;
  for (int k = 0; k < 16; ++k) {
    const double up = y(k) + height(k);
    const Stokeslet image(x(k) * x(k) + up * up + z(k) * z(k), a, b);
    const double both = 2 * y(k) * height(k);
    const double doublet = 2 * both * image.slope;
    const double diagonal = image.across + both * image.along;
    const double level = image.along + doublet;
    const double rise = image.along * (height(k) - y(k));
    g[0](k) -= diagonal + level * x(k) * x(k);
    g[8](k) -= diagonal + level * z(k) * z(k);
    g[4](k) += both * image.along - image.across + (doublet - image.along) * up * up;
    g[2](k) = g[6](k) -= level * x(k) * z(k);
    g[1](k) += (rise + doublet * up) * x(k);
    g[7](k) += (rise + doublet * up) * z(k);
    g[3](k) += (rise - doublet * up) * x(k);
    g[5](k) += (rise - doublet * up) * z(k);
  }
  return g;
}

}  // namespace rodfsi
