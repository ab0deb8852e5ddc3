#pragma once

#include <memory>
#include <string>

#include "body/supports.h"
#include "geometry/plane/loop.h"

namespace rodfsi {

struct RigidSettings : SupportSettings {
  std::string name;
  Vec2 position = Vec2::Zero();
  double angle_degrees = 0;
  std::shared_ptr<const Loop> rim;  ///< about its own origin, along its own axes

  VectorFunction force;
  VectorFunction moment;
  Vec3 magnetization = Vec3::Zero();
  Function slip;

  double spacing = infinity;  ///< of the mesh's nodes on it
  bool is_free = true;        ///< see NodalBody
  bool carries_rods = false;

  // In space. The rim is then its largest section.
  double z = 0;
  Mat3 axes = Mat3::Identity();
  Vec3 semi_axes = Vec3::Zero();  ///< of a circle too

  [[nodiscard]] Vec3 origin() const { return with_z(position, z); }

  /// On its own it travels far, and no stiffness takes its errors back.
  [[nodiscard]] double error_weight() const { return carries_rods ? 1 : 10; }
};

}  // namespace rodfsi
