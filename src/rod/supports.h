#pragma once

#include "core/dof_map.h"
#include "rod/rod.h"

namespace rodfsi {

/// The rods' velocity alpha in terms of the unknowns that their supports leave, such that base + gamma * alpha meets
/// the supports at time t. Every unknown is a speed: slopes are measured per element length.
[[nodiscard]] DofMap supported_velocities(const std::vector<Rod>& rods, const Vector& initial, const Vector& base,
                                          double gamma, double t);

}  // namespace rodfsi
