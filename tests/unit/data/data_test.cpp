#include "data/spline.h"
#include "data/table.h"
#include "data/waveform/centreline.h"
#include "support/mutations.h"
#include "support/unit.h"

namespace rodfsi {
namespace {

TEST(Spline, IsExactForACubicOnAnyKnots) {
  for (int count = 4; count < 12; ++count) {
    std::vector<double> knots{-1};
    for (const double gap : random_vector(count - 1, 0.45, count)) knots.push_back(knots.back() + 0.5 + gap);
    const Eigen::ArrayXd x = Eigen::Map<Vector>(knots.data(), count);
    EXPECT_LT(relative_difference(spline_slopes(knots, x.cube() - 2 * x.square(), false), 3 * x.square() - 4 * x),
              1e-12);
  }
}

TEST(Centreline, ItsEquationsHaveTheSlopeOfTheSquaredDistances) {
  std::vector<Vec2> points;
  for (int k = 0; k <= 40; ++k) points.emplace_back(k / 40.0, 0.15 * std::sin(k / 5.0));
  Centreline curve(points, std::nullopt);
  curve.angles += random_vector(angle_coefficients, 0.02, 1);
  const auto settled = [&](const Vector& change) {
    Centreline moved = curve;
    moved.change_by(change);
    for (int round = 0; round < 5; ++round) std::ignore = moved.linearize();
    const std::vector<Vec2> line = moved.polyline();
    const Centreline::Equations equations = moved.linearize();
    const double at_ends = square(direction(AngleWeights(0).of(curve.angles)).dot(points.front() - line.front())) +
                           square(direction(AngleWeights(1).of(curve.angles)).dot(points.back() - line.back()));
    return std::pair(equations.squared_distances + at_ends * length_of(points) / 2, equations.right);
  };
  const Vector none = Vector::Zero(Centreline::unknowns);
  const Vector along = random_vector(Centreline::unknowns, 1, 2);
  const double expected = finite_difference([&](const Vector& change) { return settled(change).first; }, none, along);
  EXPECT_NEAR(-2 * settled(none).second.dot(along), expected, 1e-3 * std::abs(expected));
}

TEST(DataFiles, AChangedOneIsRefusedWithAPlaceOrGivesAFiniteTable) {
  Random random(1);
  int taken = 0;
  const std::array<std::string, 2> samples{"A title\nt;value\n0;1,5\n1;2,25\n\n2;\n3;-1e-2\n4;7\nthe end\n",
                                           "\t0\t1\t2\n0\t1.5\t2\t3\n1\t4\t\t6\n2\t7\t8\t9\n"};
  for (int k = 0; k < 4000; ++k) {
    const std::string text = mutated(mutated(samples[k % 2], random), random);
    SCOPED_TRACE(text);
    try {
      const Table table(read_sheet(text, "a.csv"), {"a"});
      ASSERT_TRUE(std::isfinite(table(1, 1)));
      ++taken;
    } catch (const InputError& error) {
      ASSERT_THAT(error.what(), testing::ContainsRegex("^a\\.csv:[0-9]+:"));
    } catch (const Failure& failure) {
      ASSERT_THAT(failure.what(), testing::HasSubstr("outside its range"));
    }
  }
  EXPECT_GT(taken, 200);
}

}  // namespace
}  // namespace rodfsi
