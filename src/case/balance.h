#pragma once

#include "stepping/model.h"

namespace rodfsi {

/// Whether the forces on fluid and rods, in their first shape, drive a motion that nothing resists.
[[nodiscard]] bool drives_free_motion(const Model& model, const Scene& scene);

}  // namespace rodfsi
