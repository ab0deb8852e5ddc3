#pragma once

#include "body/nodal_body.h"
#include "body/rod/settings.h"

namespace rodfsi {

/// A function of s at one time, at the three Gauss points of each element. Where a jump travels through an element, the
/// values are those of the parabola with the same three moments, so that they change continuously with its place.
[[nodiscard]] Vector gauss_values(const NodalBody& rod, const Features& features, const Function& function, Instant t);

[[nodiscard]] Vector gauss_values(const auto& rod, const Function& function, Instant t) {
  return gauss_values(rod, rod.settings().features, function, t);
}

}  // namespace rodfsi
