#pragma once

#include <optional>
#include <vector>

#include "core/function.h"

namespace rodfsi {

enum class Support { free, clamped, pinned };

/// What holds a rod's end or a rigid body.
struct SupportSettings {
  Support support = Support::free;
  std::optional<VectorFunction> driven_position;
  std::optional<Function> driven_angle_degrees;
  /// In space: how a clamp has turned its first axes.
  std::function<Mat3(const Mat3& first, Instant t)> driven_axes;

  [[nodiscard]] bool is_driven() const { return driven_position || driven_angle_degrees || driven_axes; }
};

}  // namespace rodfsi
