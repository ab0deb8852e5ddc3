#pragma once

#include <string>

#include "output/rod_picture.h"

namespace rodfsi {

/// The contents of a .vtu file.
[[nodiscard]] std::string to_vtu(const FlowField& field, double t);
[[nodiscard]] std::string to_vtu(const RodPicture& rods, double t);

}  // namespace rodfsi
