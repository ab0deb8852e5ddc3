#pragma once

#include <fmt/format.h>

#include "case/case.h"
#include "support/unit.h"

namespace rodfsi {

/// Of these keys, in `drag` above a wall.
inline Model model_in_space(const std::string& keys) {
  return parse_case(
             "dimensions: 3\ndomain: {unbounded: half-space}\nfluid: {drag: {tangential: 1, normal: 2}}\n"
             "time: {end: 1}\n" +
                 keys,
             "a.yaml")
      .model;
}

/// How far the tangent is from the finite differences of the forces, along a seeded direction.
inline double tangent_error(const Forces& forces, const Vector& q, int seed, double step = 1e-6) {
  const auto residual = [&](const Vector& at) {
    Vector sum = Vector::Zero(at.size());
    forces.add_energy_gradient(at, sum);
    forces.add_loads(at, sum);
    return sum;
  };
  const Vector along = random_vector(q.size(), 1, seed);
  BlockMatrix tangent;
  forces.add_tangent(q, q, tangent);
  return relative_difference(tangent * along, finite_difference(residual, q, along, step));
}

}  // namespace rodfsi
