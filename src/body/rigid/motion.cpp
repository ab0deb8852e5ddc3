#include "body/rigid/rigid_body.h"

namespace rodfsi {
namespace {

/// A force at the origin, and the torque moment + lever . perp(t) for the body's unit axis t.
class RigidLoads final : public Forces {
 public:
  /// `force` comes on top, and depends on where the origin is.
  RigidLoads(Station at, Wrench applied, Vec2 lever, std::function<Vec2(const Vec2&)> force, double reach)
      : at_(std::move(at)),
        applied_(std::move(applied)),
        lever_(std::move(lever)),
        force_(std::move(force)),
        step_(1e-5 * reach) {}

  void add_loads(const Vector& q, Vector& residual) const override {
    const Frame frame(at_.derivative(q));
    residual.segment<8>(at_.first) -= spread(at_.value, applied_.force + force_(at_.position(q))) +
                                      spread(at_.slope, torque(frame) * frame.angle_gradient());
  }

  void add_tangent(const Vector& q, const Vector& /*last_iterate*/, BlockMatrix& tangent) const override {
    const Frame frame(at_.derivative(q));
    const Vec2 turn = frame.angle_gradient();
    add(lever_.dot(frame.t) * turn * turn.transpose() - torque(frame) * frame.angle_hessian(), tangent);
    for (const int axis : {0, 1}) {
      const Vec2 change = step_ * Vec2::Unit(axis);
      tangent.back().values.block<2, 1>(0, axis) =
          (force_(at_.position(q) - change) - force_(at_.position(q) + change)) / (2 * step_);
    }
  }

  /// The matrix has the same pattern with either tangent.
  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    const Frame frame(at_.derivative(q));
    const Vec2 turn = frame.angle_gradient();
    add(std::max(lever_.dot(frame.t), 0.0) * turn * turn.transpose(), tangent);
  }

 private:
  [[nodiscard]] double torque(const Frame& frame) const { return applied_.moment + lever_.dot(frame.n); }

  void add(const Mat2& by_axis, BlockMatrix& tangent) const {
    tangent.push_back({at_.first, at_.first, ElementMatrix::Zero()});
    add_spread(tangent.back().values, at_.slope, by_axis, at_.slope);
  }

  Station at_;
  Wrench applied_;
  Vec2 lever_;
  std::function<Vec2(const Vec2&)> force_;
  double step_;
};

}  // namespace

std::unique_ptr<Forces> RigidBody::forces_in(const Surroundings& around, const Stage& stage) const {
  const Arguments now{.t = stage.time()};
  const Vec2 lift = area_ * around.buoyancy;
  // A vector v of the body's, in the field f, has the torque cross(v, f) = perp(t) . (v_x f - v_y perp(f)).
  const auto lever = [](const Vec2& v, const Vec2& f) { return Vec2(v.x() * f - v.y() * perp(f)); };
  return std::make_unique<RigidLoads>(
      station(0, 0), Wrench{lift, settings_.moment.z(now)},
      lever(settings_.magnetization.head<2>(), around.magnetic_field(now)) + lever(centroid_, lift),
      [this, t = now.t](const Vec2& place) { return settings_.force(Arguments::at(place, t)); }, reach_);
}

void RigidBody::add_unknowns(const Stage& stage, const Vector& /*initial*/, Constraints& velocity) const {
  const Arguments now{.t = stage.step.end()};
  const int origin = node(0);
  const int x_axis = origin + 2;
  if (settings_.support == Support::free) {
    velocity.set_free(origin);
    velocity.set_free(origin + 1);
  } else if (settings_.driven_position) {
    velocity.offset.segment<2>(origin) = ((*settings_.driven_position)(now)-center(stage.base)) / stage.gamma;
  }

  if (settings_.support != Support::clamped) {
    // It turns about where the medium sees it, and keeps the axis's length along that.
    const Vec2 along = axis(stage.geometry).normalized();
    const double length = std::lerp(axis(stage.start).norm(), 1.0, stage.mending);
    velocity.set_free_along(x_axis, perp(along) / reach_);
    const double miss = length - along.dot(axis(stage.base));
    if (std::abs(miss) > 1e-14) velocity.offset.segment<2>(x_axis) = miss / stage.gamma * along;
  } else if (settings_.driven_angle_degrees) {
    velocity.offset.segment<2>(x_axis) =
        (direction((*settings_.driven_angle_degrees)(now)*degree) - axis(stage.base)) / stage.gamma;
  }
  velocity.tie(node(1), origin, Mat2::Identity());
  velocity.tie(node(1) + 2, x_axis, Mat2::Identity());
}

}  // namespace rodfsi
