#pragma once

#include <vector>

#include "stepping/model.h"

namespace rodfsi {

/// One of the model's functions, with a few places where it acts.
struct Signal {
  const Function* function;
  std::vector<Arguments> places;
};

/// Every function of the model that depends on time.
[[nodiscard]] std::vector<Signal> time_signals(const Model& model);

/// Points scattered along a rod, and on its short features.
[[nodiscard]] std::vector<Arguments> places_along(const RodSettings& rod);

/// Points scattered over the fluid.
[[nodiscard]] std::vector<Arguments> places_in_fluid(const Domain& domain, int count);

}  // namespace rodfsi
