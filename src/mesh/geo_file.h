#pragma once

#include <string>

#include "geometry/domain.h"

namespace rodfsi {

/// The domain in the text of a Gmsh geometry: one surface, which may have holes. Physical curves name its boundaries,
/// and all of them start as walls. Throws an InputError whose message starts with `file_name`.
[[nodiscard]] Domain read_geo(const std::string& text, const std::string& file_name);

}  // namespace rodfsi
