#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "body/rod/feedback/settings.h"
#include "body/rod/forces/loads.h"
#include "body/rod/shape/features.h"
#include "body/supports.h"
#include "geometry/plane/loop.h"

namespace rodfsi {

enum class Section { constant_area, constant_thickness };
/// `reduced` takes the stretch at an element's ends and middle, and the curvature at two Gauss points. `full` takes
/// both at three Gauss points, which sets more conditions than a stiff rod can meet.
enum class Integration { reduced, full };
enum class EndShape { flat, round, head };

/// Indices of a rod's two ends, s = 0 and s = L.
inline constexpr int rod_start = 0;
inline constexpr int rod_end = 1;
inline constexpr std::array<int, 2> both_ends{rod_start, rod_end};

/// The rigid body that an end is attached to, as it starts.
struct Host {
  int body = 0;
  int first_coordinate = 0;
  std::string title;
  std::shared_ptr<const Loop> rim;
  Vec2 origin = Vec2::Zero();
  Vec2 axis = Vec2::UnitX();
  Vec3 place = Vec3::Zero();  ///< the same two in space
  Mat3 axes = Mat3::Identity();
};

/// It turns a clamp against what carries that, right-handed about its axis.
struct Motor {
  Function drive;  ///< its torque if `sets_torque`, and else its speed
  bool sets_torque = false;
  std::optional<Vec3> axis;  ///< at the start; by default the end's tangent and place
  std::optional<Vec3> center;
};

/// One of the two strains that a rod has only in space.
struct StrainSettings {
  Function stiffness;
  Function reference;
  std::optional<Function> initial;
  Function spontaneous;
};

struct EndSettings : SupportSettings {
  EndShape shape = EndShape::flat;
  double diameter = 0;
  double height = 0;
  bool rigid = true;

  std::optional<Host> host;
  bool has_neck = false;  ///< it turns on a wall or a body, and tapers so that it can

  std::vector<Load> loads;
  std::optional<Motor> motor;

  [[nodiscard]] bool is_fixed() const { return support != Support::free && !host; }
};

/// What acts at one place along a rod.
struct PointLoadSettings {
  double s = 0;
  std::vector<Load> loads;
};

struct RodSettings {
  std::string name;
  Vec2 position = Vec2::Zero();
  double angle_degrees = 0;
  double length = 0;
  std::optional<Vec2> ring;  ///< the semi-axes of a closed rod at the start; `position` is then its centre
  Function thickness;
  int elements = 0;  ///< the length over the longest element

  bool has_prescribed_shape = false;  ///< its spontaneous one; the stiffnesses are then zero
  Function axial_stiffness;
  Function bending_stiffness;
  Section section = Section::constant_area;
  Integration integration = Integration::reduced;
  Function reference_curvature;
  std::optional<Function> initial_curvature;
  std::array<EndSettings, 2> ends;

  Function spontaneous_curvature;
  Function spontaneous_elongation;
  std::vector<Load> loads;  ///< per length
  std::vector<PointLoadSettings> point_loads;
  FeedbackSettings feedback;  ///< with the strains and loads that read the rod, which are not among those above

  Features features;
  std::vector<double> thickness_steps;  ///< where the thickness jumps, in order
  std::vector<double> fitted_nodes;     ///< empty for equal elements
  bool hangs_on_held = false;  ///< something that it is attached to has a support, or is attached to one that has

  // In space.
  double z = 0;
  Mat3 axes = Mat3::Identity();  ///< at s = 0; of a ring, those of its ellipse
  StrainSettings lateral;
  StrainSettings twist;

  [[nodiscard]] Vec3 origin() const { return with_z(position, z); }
  [[nodiscard]] bool changes_shape() const {
    return !has_prescribed_shape || spontaneous_curvature.uses_time() || spontaneous_elongation.uses_time() ||
           lateral.spontaneous.uses_time() || twist.spontaneous.uses_time();
  }
  [[nodiscard]] bool is_free() const { return !ends[0].is_fixed() && !ends[1].is_fixed() && !hangs_on_held; }

  /// Whether any load, wherever it acts, is of such a kind.
  [[nodiscard]] bool has_load(bool (*is_of_kind)(const LoadTerms& unit)) const {
    const auto among = [&](const std::vector<Load>& some) {
      return std::any_of(some.begin(), some.end(),
                         [&](const Load& load) { return !load.size.is_zero() && is_of_kind(load.unit); });
    };
    const auto responds = [&](const Response& response) { return is_of_kind(response.unit); };
    return std::any_of(feedback.responses.begin(), feedback.responses.end(), responds) || among(loads) ||
           among(ends[0].loads) || among(ends[1].loads) ||
           std::any_of(point_loads.begin(), point_loads.end(), [&](const auto& point) { return among(point.loads); });
  }
  [[nodiscard]] int element_count() const { return fitted_nodes.empty() ? elements : length_of(fitted_nodes) - 1; }
};

}  // namespace rodfsi
