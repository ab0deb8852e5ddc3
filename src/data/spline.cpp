#include "data/spline.h"

#include <algorithm>

namespace rodfsi {
namespace {

/// A knot's influence falls at least by half from one to the next.
constexpr int knots_felt = 48;

Vector periodic_slopes(const std::vector<double>& knots, const Vector& values) {
  const int pieces = length_of(knots) - 1;
  const int turns = knots_felt / pieces + 1;
  std::vector<double> longer;
  Vector repeated(pieces + 1 + 2 * knots_felt);
  for (int k = 0; k < repeated.size(); ++k) {
    const int shifted = k - knots_felt + turns * pieces;
    const int turn = shifted / pieces - turns;
    longer.push_back(knots[shifted % pieces] - knots.front() + turn * (knots.back() - knots.front()));
    repeated[k] = values[shifted % pieces];
  }
  return spline_slopes(longer, repeated, false).segment(knots_felt, pieces + 1);
}

}  // namespace

Vector spline_slopes(const std::vector<double>& knots, const Vector& values, bool is_periodic) {
  if (is_periodic) return periodic_slopes(knots, values);
  const int last = length_of(knots) - 1;
  const auto h = [&](int k) { return knots[k + 1] - knots[k]; };
  const auto chord = [&](int k) { return (values[k + 1] - values[k]) / h(k); };
  if (last == 1) return Vector::Constant(2, chord(0));
  if (last == 2) {
    const double bend = (chord(1) - chord(0)) / (h(0) + h(1));
    return Eigen::Vector3d(chord(0) - bend * h(0), chord(0) + bend * h(0), chord(1) + bend * h(1));
  }

  // The two pieces at each end are one cubic.
  const auto at_end = [&](int outer, int inner) {
    return ((3 * h(outer) + 2 * h(inner)) * h(inner) * chord(outer) + square(h(outer)) * chord(inner)) /
           (h(outer) + h(inner));
  };
  Vector above(last + 1);
  Vector slopes(last + 1);
  above[0] = (h(0) + h(1)) / h(1);
  slopes[0] = at_end(0, 1) / h(1);
  for (int k = 1; k <= last; ++k) {
    const bool is_inner = k < last;
    const double below = is_inner ? h(k) : h(k - 1) + h(k - 2);
    const double pivot = (is_inner ? 2 * (h(k - 1) + h(k)) : h(k - 2)) - below * above[k - 1];
    const double right = is_inner ? 3 * (h(k) * chord(k - 1) + h(k - 1) * chord(k)) : at_end(k - 1, k - 2);
    above[k] = h(k - 1) / pivot;
    slopes[k] = (right - below * slopes[k - 1]) / pivot;
  }
  for (int k = last - 1; k >= 0; --k) slopes[k] -= above[k] * slopes[k + 1];
  return slopes;
}

Piece::Piece(const std::vector<double>& knots, double x, bool is_straight)
    : first(static_cast<int>(std::upper_bound(knots.begin() + 1, knots.end() - 1, x) - knots.begin()) - 1) {
  const double h = knots[first + 1] - knots[first];
  const double u = (x - knots[first]) / h;
  const double share = is_straight ? u : u * u * (3 - 2 * u);
  of_values = {1 - share, share};
  of_slopes = (is_straight ? 0 : h * u * (1 - u)) * Vec2(1 - u, -u);
}

}  // namespace rodfsi
