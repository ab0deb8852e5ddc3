#pragma once

#include <string>
#include <vector>

#include "core/function.h"

namespace rodfsi {

/// What holds for a species on one boundary, or on some bodies.
struct SurfaceCondition {
  enum class Kind { value, flux, absorption };

  std::string name;
  Kind kind = Kind::flux;
  Function amount;
  int boundary = -1;
  int first_body = 0;
  int end_body = 0;

  /// For an edge of a body, or with -1 for that of a boundary.
  [[nodiscard]] bool covers(int body, int of_boundary) const {
    return body >= 0 ? first_body <= body && body < end_body : of_boundary == boundary;
  }
};

struct SpeciesSettings {
  std::string name;
  double diffusivity = 0;
  Function initial;
  Function source;         ///< `more` holds the values of all species
  std::vector<int> reads;  ///< the species in the source, in order
  std::vector<int> steep;  ///< those of them in which it has no finite slope at zero, as at an order below one
  bool source_has_places = false;
  std::vector<SurfaceCondition> conditions;

  /// Or -1.
  [[nodiscard]] int condition_on(int body, int boundary) const {
    for (int k = 0; k < length_of(conditions); ++k) {
      if (conditions[k].covers(body, boundary)) return k;
    }
    return -1;
  }
};

using SpeciesList = std::vector<SpeciesSettings>;

/// The nodal values of each species.
using Concentrations = std::vector<Vector>;

}  // namespace rodfsi
