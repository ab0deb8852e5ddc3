#pragma once

#include "case/given.h"

namespace rodfsi {

/// Chooses every numerical setting that a checked case leaves open from the case's own scales, for an error below 1%.
/// Warns of the user's settings that clearly cannot resolve the forcing. The model has no bodies yet.
[[nodiscard]] Case complete(const Given& given, const RodNodes& kept, Choices& choices);

}  // namespace rodfsi
