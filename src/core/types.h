#pragma once

#include <Eigen/Core>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <numbers>
#include <optional>

namespace rodfsi {

using Vec2 = Eigen::Vector2d;
using Mat2 = Eigen::Matrix2d;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Vector = Eigen::VectorXd;

inline constexpr double pi = std::numbers::pi;
inline constexpr double degree = pi / 180;
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A container's size as an int, the index type of PETSc and of this project.
template <class Container>
[[nodiscard]] int length_of(const Container& container) {
  return static_cast<int>(container.size());
}

/// The value of an optional that must have one.
template <class Optional>
[[nodiscard]] auto existing(Optional&& optional)
    -> std::conditional_t<std::is_reference_v<Optional>, decltype(*optional), std::decay_t<decltype(*optional)>> {
  if (!optional) throw std::bad_optional_access();
  return *std::forward<Optional>(optional);
}

[[nodiscard]] inline Vec3 with_z(const Vec2& v, double z = 0) {
  return {v.x(), v.y(), z};
}

/// J v: the vector turned by +90 degrees.
[[nodiscard]] inline Vec2 perp(const Vec2& v) {
  return {-v.y(), v.x()};
}

[[nodiscard]] inline double cross(const Vec2& a, const Vec2& b) {
  return a.x() * b.y() - a.y() * b.x();
}

[[nodiscard]] inline double angle_between(const Vec2& a, const Vec2& b) {
  return std::atan2(cross(a, b), a.dot(b));
}

[[nodiscard]] inline Vec2 direction(double angle) {
  return {std::cos(angle), std::sin(angle)};
}

/// A vector that has these components along a unit axis and across it, and the other way.
[[nodiscard]] inline Vec2 turned_to(const Vec2& axis, const Vec2& components) {
  return components.x() * axis + components.y() * perp(axis);
}
[[nodiscard]] inline Vec2 seen_along(const Vec2& axis, const Vec2& v) {
  return {axis.dot(v), cross(axis, v)};
}

[[nodiscard]] inline double square(double x) {
  return x * x;
}

/// To significant decimal digits: with 15, 3 * 0.1 becomes 0.3.
[[nodiscard]] inline double rounded(double x, int digits) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.begin(), text.end(), x, std::chars_format::general, digits);
  std::from_chars(text.begin(), written.ptr, x);
  return x;
}

/// The k-th of a sequence that fills [0, 1) evenly and keeps step with no period.
[[nodiscard]] inline double scattered(int k) {
  const double turns = k * std::numbers::phi;
  return turns - std::trunc(turns);
}

/// Rounds up, but not on account of a rounding error, so that a count is the same in any units.
[[nodiscard]] inline int round_up(double x) {
  return static_cast<int>(std::ceil(std::min(x, 1e9) - 1e-4));
}

}  // namespace rodfsi
