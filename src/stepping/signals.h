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

/// Points along a boundary, `count` for each of its sides.
[[nodiscard]] std::vector<Arguments> places_on_boundary(const Domain& domain, int boundary, int count);

/// Points scattered over the fluid.
[[nodiscard]] std::vector<Arguments> places_in_fluid(const Domain& domain, int count);

}  // namespace rodfsi
