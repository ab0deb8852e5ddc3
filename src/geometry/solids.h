#pragma once

#include <string>
#include <vector>

#include "geometry/scene.h"

namespace rodfsi {

/// Tells the fluid of a scene at t = 0 from the rest. It refers to the scene.
class Solids {
 public:
  explicit Solids(const Scene& scene);

  /// For messages: "inside rod 'a'". Empty for a point in the fluid, or on its boundary.
  [[nodiscard]] std::string whereabouts(const Vec2& point) const;

 private:
  [[nodiscard]] int body_at(const Vec2& point) const;

  const Scene* scene_;
  std::vector<std::vector<std::vector<Vec2>>> polygons_;  ///< of each body: one, or two for a ring
  std::vector<Box> boxes_;
  BoxTree tree_;
};

/// Likewise, of a point that a loop shuts out of the fluid. Empty if it lies on that loop.
[[nodiscard]] std::string whereabouts_in(const Domain& domain, const Vec2& point);
[[nodiscard]] std::string whereabouts(const Domain& domain, int loop);

}  // namespace rodfsi
