#pragma once

#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/bounds.h"
#include "core/errors.h"
#include "core/time/variable_history.h"

namespace rodfsi {

/// Where and when a function is evaluated: arc length on a rod, time, position in the fluid.
struct Arguments {
  double s = 0;
  Instant t;
  double x = 0;
  double y = 0;
  std::span<const double> more;  ///< the values of a formula's own variables; without them each is `some_value`

  double z = 0;

  static constexpr double some_value = 0.618;

  [[nodiscard]] static Arguments at(const Vec2& point, Instant t = {}) { return {0, t, point.x(), point.y()}; }
  [[nodiscard]] static Arguments in_space(const Vec3& point, Instant t = {}) {
    return {0, t, point.x(), point.y(), {}, point.z()};
  }
};

/// The same along a path.
struct ArgumentBounds {
  Bounds s;
  Bounds t;
  Bounds x;
  Bounds y;
  const VariableHistory* variables = nullptr;
  std::span<const Bounds> more;
  Bounds z = Bounds::constant(0);
};

/// A number, or a formula of the arguments. A formula throws a Failure where it is not finite.
class Function {
 public:
  using Formula = std::function<double(const Arguments&)>;
  using FormulaBounds = std::function<Bounds(const ArgumentBounds&)>;

  Function(double constant = 0) : constant_(constant) {}  // NOLINT(google-explicit-constructor): a number is a function
  Function(Formula formula, bool uses_time, FormulaBounds bounds = {}, std::vector<Function> timings = {},
           std::vector<Formula> dormant = {})
      : formula_(std::move(formula)),
        bounds_(std::move(bounds)),
        timings_(std::move(timings)),
        dormant_(std::move(dormant)),
        uses_time_(uses_time) {}

  double operator()(const Arguments& at) const { return formula_ ? formula_(at) : constant_; }
  double operator()(double s, Instant t = {}) const { return (*this)(Arguments{.s = s, .t = t}); }

  /// For looking ahead, so that a run fails only when it gets to where the formula is not finite.
  [[nodiscard]] double peek(const Arguments& at, double if_none = 0) const {
    try {
      return (*this)(at);
    } catch (const Failure&) {
      return if_none;
    }
  }

  /// A formula without them must be smooth, like a fitted beat. It then tells of no values and no slopes.
  [[nodiscard]] Bounds bounds(const ArgumentBounds& at) const { return bounds_ ? bounds_(at) : Bounds(); }
  /// Of a function of s and t, between two values of s.
  [[nodiscard]] Range values_between(double from, double to, Instant t) const {
    const Bounds zero = Bounds::constant(0);
    return bounds({Bounds::line(from, to), Bounds::constant(t), zero, zero, t.variables}).values;
  }

  /// The function whose value at a point is this one's at another, which lies a period or so away.
  [[nodiscard]] Function read_at(const std::function<Vec2(const Vec2&)>& other) const {
    Function result = placed([other](const Arguments& at) { return other({at.x, at.y}); });
    if (!bounds_) return result;
    result.bounds_ = [inner = bounds_, at_a_point = result.bounds_, other](ArgumentBounds at) {
      const Range x = at.x.values;
      const Range y = at.y.values;
      if (x.width() + y.width() == 0) return at_a_point(at);
      Bounds all{{}, {-infinity, infinity}};
      std::optional<Vec2> last;
      for (const Vec2& corner : {Vec2(x.low, y.low), Vec2(x.low, y.high), Vec2(x.high, y.high), Vec2(x.high, y.low)}) {
        const Vec2 shift = other(corner) - corner;
        if (std::exchange(last, shift) == shift) continue;
        at.x = Bounds::between(x.low + shift.x(), x.high + shift.x());
        at.y = Bounds::between(y.low + shift.y(), y.high + shift.y());
        all.values.include(inner(at).values);
      }
      return all;
    };
    return result;
  }
  /// Its bounds hold at fixed places.
  [[nodiscard]] Function placed(const std::function<Vec2(const Arguments&)>& place) const {
    if (is_constant()) return *this;
    const auto formula = [inner = formula_, place](const Arguments& at) {
      const Vec2 point = place(at);
      return inner({at.s, at.t, point.x(), point.y(), at.more, at.z});
    };
    const auto placed_bounds = [inner = bounds_, place](const ArgumentBounds& at) {
      const Vec2 point = place({.s = at.s.middle, .x = at.x.middle, .y = at.y.middle});
      return inner({at.s, at.t, Bounds::constant(point.x()), Bounds::constant(point.y()), at.variables, at.more, at.z});
    };
    return {formula, uses_time_, bounds_ ? placed_bounds : FormulaBounds(), timings_};
  }

  [[nodiscard]] bool is_constant() const { return !formula_; }
  [[nodiscard]] bool is_zero() const { return is_constant() && constant_ == 0; }
  [[nodiscard]] bool uses_time() const { return uses_time_; }

  /// The parts of a formula of t and more that depend on t alone. They tell when to look for what is brief and narrow.
  [[nodiscard]] const std::vector<Function>& timings() const { return timings_; }

  /// For each factor that is zero for all that is known before the run: the shape in s that it would add.
  [[nodiscard]] const std::vector<Formula>& dormant() const { return dormant_; }

 private:
  Formula formula_;
  FormulaBounds bounds_;
  std::vector<Function> timings_;
  std::vector<Formula> dormant_;
  double constant_ = 0;
  bool uses_time_ = false;
};

struct VectorFunction {
  Function x;
  Function y;
  Function z;

  Vec2 operator()(const Arguments& at) const { return {x(at), y(at)}; }
  [[nodiscard]] Vec3 in_space(const Arguments& at) const { return {x(at), y(at), z(at)}; }
  [[nodiscard]] Vec3 peek_in_space(const Arguments& at) const { return with_z(peek(at), z.peek(at)); }
  [[nodiscard]] Vec2 peek(const Arguments& at) const { return {x.peek(at), y.peek(at)}; }
  [[nodiscard]] VectorFunction read_at(const std::function<Vec2(const Vec2&)>& other) const {
    return {x.read_at(other), y.read_at(other), z.read_at(other)};
  }
  [[nodiscard]] bool is_constant() const { return x.is_constant() && y.is_constant() && z.is_constant(); }
  [[nodiscard]] bool is_zero() const { return x.is_zero() && y.is_zero() && z.is_zero(); }
  [[nodiscard]] bool uses_time() const { return x.uses_time() || y.uses_time() || z.uses_time(); }
};

}  // namespace rodfsi
