#include "stepping/stability/arnoldi.h"

#include <Eigen/LU>

#include "support/unit.h"

namespace rodfsi {
namespace {

constexpr int mode_count = 40;

/// v' = (G - K) v, where K has the rates of a beam's modes and G acts on its first two. Products get this much noise.
LinearStep beam_step(const Mat2& forcing, double noise = 0) {
  using Matrix = Eigen::MatrixXd;
  constexpr double length = 0.05;
  const Vector implicit = (1 + length * Vector::LinSpaced(mode_count, 0, mode_count - 1).array().pow(4)).inverse();
  Matrix whole = Matrix::Identity(mode_count, mode_count);
  whole.topLeftCorner<2, 2>() += length * forcing;
  whole = implicit.asDiagonal() * whole;
  const auto noisy = [noise, seed = std::make_shared<int>(0)](const Vector& v) {
    return Vector(v + noise * random_vector(mode_count, 1, ++*seed));
  };
  return {length, [=](const Vector& v) { return noisy(whole * v); },
          [=](const Vector& v) { return noisy(implicit.cwiseProduct(v)); }, Vector::Ones(mode_count)};
}

TEST(GrowingModes, FindsABucklingModeAndItsRate) {
  const auto modes = growing_modes(beam_step(Mat2{{0, 0}, {0, 4}}), Vector::Ones(mode_count), 8);
  ASSERT_EQ(modes.size(), 1);
  EXPECT_NEAR(std::abs(modes.front().rate - 3.0), 0, 1e-3);
  EXPECT_NEAR(std::abs(modes.front().shape[1]), 1, 1e-3);
}

TEST(GrowingModes, FindsFlutter) {
  const auto modes = growing_modes(beam_step(Mat2{{0.5, -6}, {6, 1.5}}), Vector::Ones(mode_count), 8);
  ASSERT_EQ(modes.size(), 2);
  EXPECT_NEAR(modes.front().rate.real(), 0.5, 1e-3);
  EXPECT_NEAR(std::abs(modes.front().rate.imag()), 6, 1e-3);
}

TEST(GrowingModes, TakesNeitherANeutralModeNorNoiseForGrowth) {
  for (int seed = 0; seed < 20; ++seed) {
    const LinearStep step = beam_step(Mat2::Zero(), std::pow(10, -3 - seed / 3.0));
    EXPECT_TRUE(growing_modes(step, random_vector(mode_count, 1, 1000 + seed), 12).empty()) << seed;
  }
}

}  // namespace
}  // namespace rodfsi
