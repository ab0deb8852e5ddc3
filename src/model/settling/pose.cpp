#include "model/settling/pose.h"
#include "core/rotation.h"

namespace rodfsi {

Pose::Pose(const Model& model, const Vector& q) : dimensions(model.dimensions) {
  std::vector<double> of_shapes;
  std::vector<double> of_free;
  const auto append = [&](std::vector<double>& all, const Vec3& more) {
    all.insert(all.end(), more.begin(), more.begin() + dimensions);
  };
  for (const auto& body : model.bodies) {
    const Vec3 origin = body->is_free() ? body->center_in_space(q) : Vec3::Zero();
    const Mat3 axes = body->cross_section(body->nodes()[body->elements() / 2], q).axes;
    const Mat3 view = body->is_free() && !model.has_preferred_direction ? Mat3(axes.transpose()) : Mat3::Identity();
    const auto add_place = [&](const Vec3& place) { append(of_shapes, view * (place - origin) / body->length()); };
    Mat3 before = body->cross_section(0, q).axes;
    double twist = 0;
    for (int k = 0; k <= body->elements(); ++k) {
      const CrossSection at = body->cross_section(body->nodes()[k], q);
      // A rigid body has one place only, so points on its axes stand for the others.
      add_place(at.position + (body->is_rigid() ? k * body->length() / 2 : 0) * at.axes.col(0));
      if (!model.is_spatial()) continue;
      if (body->is_rigid()) add_place(at.position + body->length() / 2 * at.axes.col(1 + k));
      twist += rotation_vector(std::exchange(before, at.axes).transpose() * at.axes).x();
      of_shapes.push_back(twist / 8);
    }
    if (!body->is_free()) continue;
    append(of_free, origin / body->length());
    for (int k = 0; k + 1 < dimensions; ++k) append(of_free, axes.col(k));
  }
  shape = Eigen::Map<Vector>(of_shapes.data(), length_of(of_shapes));
  frames = Eigen::Map<Vector>(of_free.data(), length_of(of_free));
}

Vector Pose::stride_since(const Pose& earlier) const {
  const Eigen::Index count = frames.size() / frame_size();
  Vector stride(count * 3 * (dimensions - 1));
  for (Eigen::Index k = 0; k < count; ++k) {
    const auto now = frames.segment(k * frame_size(), frame_size());
    const auto then = earlier.frames.segment(k * frame_size(), frame_size());
    if (dimensions == 2) {
      stride.segment<3>(3 * k) << seen_along(then.tail<2>(), (now - then).head<2>()),
          angle_between(then.tail<2>(), now.tail<2>()) / 2;
    } else {
      const Mat3 view = axes_along(then.segment<3>(3), then.tail<3>()).transpose();
      stride.segment<6>(6 * k) << view * (now - then).head<3>(),
          rotation_vector(view * axes_along(now.segment<3>(3), now.tail<3>())) / 2;
    }
  }
  return stride;
}

}  // namespace rodfsi
