#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/function.h"

namespace rodfsi {

enum class Section { constant_area, constant_thickness };
enum class EndShape { flat, round, head };
enum class Support { free, clamped, pinned };

/// Indices of a rod's two ends, s = 0 and s = L.
inline constexpr int rod_start = 0;
inline constexpr int rod_end = 1;
inline constexpr std::array<int, 2> both_ends{rod_start, rod_end};

struct EndSettings {
  EndShape shape = EndShape::flat;
  double diameter = 0;
  double height = 0;
  bool rigid = true;

  Support support = Support::free;
  std::optional<VectorFunction> driven_position;
  std::optional<Function> driven_angle_degrees;

  VectorFunction force;
  Function moment;
  Function follower_force;

  [[nodiscard]] bool is_driven() const { return driven_position || driven_angle_degrees; }
};

struct RodSettings {
  std::string name;
  Vec2 position = Vec2::Zero();
  double angle_degrees = 0;
  double length = 0;
  Function thickness;
  int elements = 0;

  Function axial_stiffness;
  Function bending_stiffness;
  Section section = Section::constant_area;
  Function reference_curvature;
  std::optional<Function> initial_curvature;
  std::array<EndSettings, 2> ends;

  Function spontaneous_curvature;
  Function spontaneous_elongation;
  VectorFunction force;
  VectorFunction gradient_force;
  Function follower_load;
  Function tangential_magnetization;
  Function normal_magnetization;
};

}  // namespace rodfsi
