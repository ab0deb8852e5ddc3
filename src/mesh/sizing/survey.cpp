#include "mesh/sizing/survey.h"

#include <algorithm>
#include <numeric>

namespace rodfsi {
namespace {

constexpr int most_splits_in_vain = 3000;  // for bounds that stay loose
constexpr int most_depth = 40;
constexpr double looseness = 2;  // of the bounds on a smooth formula
constexpr double rounding = 1e-9;

struct Reading {
  Patch patch;
  Vec2 mean = Vec2::Zero();
  double misfit = 0;  ///< times the patch's weight, like the next
  double doubt = 0;   ///< or what the samples may have missed, if that is more
};

/// How far the bounds over a box reach beyond the values seen, more than their looseness explains.
double hidden_in(const SurveyedField& field, const Box& box, Box seen) {
  const std::array<Range, 2> bounds = field.bounds(box);
  const auto excess = [&](int k) {
    return std::max(Range{seen.min[k], seen.max[k]}.excess_of(bounds[k]) - looseness * seen.extent()[k], 0.0);
  };
  if (excess(0) + excess(1) == 0) return 0;
  // The box reaches beyond a slanted wall, where a layer's formula may be huge.
  for (const Vec2& corner : {box.min, box.max, Vec2(box.min.x(), box.max.y()), Vec2(box.max.x(), box.min.y())}) {
    const Vec2 value = field.value(corner);
    if (!value.allFinite() && !std::isfinite(excess(0) + excess(1))) return 0;
    if (value.allFinite()) seen.include(value);
  }
  return std::max(excess(0), excess(1));
}

/// It samples the nodes of a quartic.
Reading read(const SurveyedField& field, const Patch& patch) {
  const auto& [a, b, c] = patch.corners;
  const int rows = patch.is_segment() ? 0 : 4;
  std::array<std::array<Vec2, 5>, 5> values;
  Reading reading{patch};
  Box seen;
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i + j <= 4; ++i) {
      // Just inside, because a formula need not hold on the boundary.
      const Vec2 node = a + i / 4.0 * (b - a) + j / 4.0 * (c - a);
      values[j][i] = field.value(node + rounding * (patch.middle() - node));
      if (!values[j][i].allFinite()) return reading;
      seen.include(values[j][i]);
    }
  }
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i + j <= 4; ++i) {
      const Eigen::Vector3d l(1 - (i + j) / 4.0, i / 4.0, j / 4.0);
      Vec2 fit =
          l[0] * (2 * l[0] - 1) * values[0][0] + 4 * l[0] * l[1] * values[0][2] + l[1] * (2 * l[1] - 1) * values[0][4];
      if (j > 0) fit += l[2] * (4 * l[0] * values[2][0] + 4 * l[1] * values[2][2] + (2 * l[2] - 1) * values[4][0]);
      reading.misfit = std::max(reading.misfit, patch.weight * (values[j][i] - fit).norm());
      // Simpson's rule on each half, or that of the sides' middles on each quarter.
      const bool is_on_side = i == 0 || j == 0 || i + j == 4;
      const int of_triangle = i % 2 == 0 && j % 2 == 0 ? 0 : (is_on_side ? 1 : 2);
      reading.mean += (rows == 0 ? std::array{1, 4, 2, 4, 1}[i] : of_triangle) / 12.0 * values[j][i];
    }
  }
  const double hidden = hidden_in(field, Box(a, b).joined({c, c}), seen);
  reading.doubt = std::max(reading.misfit, patch.weight * (std::isfinite(hidden) ? hidden : reading.mean.norm()));
  return reading;
}

std::vector<Patch> parts_of(const Patch& patch) {
  const auto& [a, b, c] = patch.corners;
  const Vec2 ab = (a + b) / 2;
  const Vec2 bc = (b + c) / 2;
  const Vec2 ca = (c + a) / 2;
  const auto part = [&](const Vec2& first, const Vec2& second, const Vec2& third) {
    return Patch{{first, second, third}, patch.weight / (patch.is_segment() ? 2 : 4), patch.root, patch.depth + 1};
  };
  if (patch.is_segment()) return {part(a, ab, ab), part(ab, b, b)};
  return {part(a, ab, ca), part(ab, b, bc), part(ca, bc, c), part(ab, bc, ca)};
}

/// The weighted median of each component.
Vec2 usual_value(std::vector<Reading> readings) {
  double whole = 0;
  for (const Reading& reading : readings) whole += reading.patch.weight;
  Vec2 usual = Vec2::Zero();
  for (const int k : {0, 1}) {
    std::ranges::sort(readings, {}, [k](const Reading& reading) { return reading.mean[k]; });
    double below = 0;
    for (auto it = readings.begin(); it != readings.end() && below < whole / 2; below += it++->patch.weight)
      usual[k] = it->mean[k];
  }
  return usual;
}

/// A misfit goes with the power `order` of a patch's size, and the fewest patches are those that share it evenly.
std::vector<Survey::Part> with_sizes(const std::vector<Reading>& readings, double allowed) {
  const double dimensions = readings.front().patch.is_segment() ? 1 : 2;
  const double order = 3 + dimensions;
  double sum = 0;
  for (const Reading& reading : readings) sum += std::pow(reading.misfit / allowed, dimensions / order);
  const double each = allowed / std::pow(sum, order / 3);
  std::vector<Survey::Part> parts;
  parts.reserve(readings.size());
  for (const auto& [patch, mean, misfit, doubt] : readings)
    parts.push_back(
        {patch, mean, misfit > 0 ? std::ldexp(std::pow(each / misfit, 1 / order), -patch.depth) : infinity});
  return parts;
}

}  // namespace

SurveyedField SurveyedField::of(const VectorFunction& function, Instant t) {
  return {[&function, t](const Vec2& point) {
            const Arguments at = Arguments::at(point, t);
            return Vec2(function.x.peek(at, infinity), function.y.peek(at, infinity));
          },
          [&function, t](const Box& box) {
            const ArgumentBounds at{Bounds::constant(0), Bounds::constant(t), Bounds::between(box.min.x(), box.max.x()),
                                    Bounds::between(box.min.y(), box.max.y()), t.variables};
            return std::array{function.x.bounds(at).values, function.y.bounds(at).values};
          }};
}

Survey survey(const SurveyedField& field, const std::vector<Patch>& roots, const SurveySettings& settings) {
  if (roots.empty()) return {};
  std::vector<Reading> readings;
  readings.reserve(roots.size());
  for (const Patch& root : roots) readings.push_back(read(field, root));
  const Vec2 usual = settings.base ? *settings.base : usual_value(readings);

  const auto total = [&](const auto& of) {
    return std::transform_reduce(readings.begin(), readings.end(), 0.0, std::plus(), of);
  };
  const auto size_of = [&](const Reading& one) {
    return one.patch.weight * ((one.mean - usual).norm() + rounding * usual.norm()) + one.misfit;
  };
  // In rounds, each of which splits those that are about as bad as the worst.
  for (int splits = 0, in_vain = 0;;) {
    const double integral = total(size_of);
    const double allowed = settings.tolerance * std::max(integral, settings.least_integral);
    const auto error_of = [&](const Reading& one) {
      return one.patch.depth == most_depth ? 0 : (in_vain < most_splits_in_vain ? one.doubt : one.misfit);
    };
    const bool is_resolved = total(error_of) <= allowed;
    if (is_resolved || splits >= settings.most_splits)
      return {with_sizes(readings, allowed), is_resolved && splits <= settings.most_splits, usual, integral};
    const double worst = error_of(std::ranges::max(readings, {}, error_of));
    for (std::size_t k = 0, count = readings.size(); k < count; ++k) {
      if (error_of(readings[k]) < worst / 4) continue;
      ++splits;
      if (readings[k].doubt > 10 * readings[k].misfit) ++in_vain;
      const std::vector<Patch> parts = parts_of(readings[k].patch);
      readings[k] = read(field, parts.front());
      for (const Patch& part : std::span(parts).subspan(1)) readings.push_back(read(field, part));
    }
  }
}

}  // namespace rodfsi
