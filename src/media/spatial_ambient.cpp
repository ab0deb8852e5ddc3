#include "media/spatial_ambient.h"
#include "core/gauss.h"

namespace rodfsi {
namespace {

template <class Field>
Mat3 gradient_in_space(const Field& field, const Vec3& point, double step) {
  Mat3 gradient;
  for (int axis = 0; axis < 3; ++axis)
    gradient.col(axis) = (field(point + step * Vec3::Unit(axis)) - field(point - step * Vec3::Unit(axis))) / (2 * step);
  return gradient;
}

}  // namespace

SpatialAmbient::SpatialAmbient(VectorFunction formula, const NodalBodies& bodies, Instant end_time, bool is_planar)
    : formula_(std::move(formula)), is_planar_(is_planar) {
  for (const auto& body : bodies) size_ = std::max(size_, body->length());
  if (is_zero() || is_planar) return;
  const Vector q = initial_coordinates(bodies);
  origin_ = bodies.front()->cross_section(0, q).position;
  constexpr int count = 16;
  std::vector<Vec3> places;
  for (int k = 1; k <= count; ++k) {
    const Vec3 away(std::cos(k), scattered(k), std::sin(2 * k));
    places.emplace_back(bodies[k * bodies.size() / (count + 1)]->center_in_space(q) + size_ * k / count * away);
  }
  for (int n = 0; n < (formula_.uses_time() ? 8 : 1); ++n) survey(places, end_time.at(scattered(n) * end_time));
}

void SpatialAmbient::survey(const std::vector<Vec3>& places, Instant t) try {
  double rate = 0;  // each is the largest
  double divergence = 0;
  double second = 0;
  double third = 0;
  double curl = 0;  // of the viscous force
  double on_wall = 0;
  for (const Vec3& place : places) {
    const Mat3 first = gradient(place, t);
    const Mat3 of_force = gradient_in_space([&](const Vec3& at) { return laplacian(at, t); }, place, 5e-3 * size_);
    rate = std::max(rate, first.norm() + 1e-3 * velocity(place, t).norm() / size_);
    divergence = std::max(divergence, std::abs(first.trace()));
    second = std::max(second, (first - gradient(places.front(), t)).norm() / size_);
    third = std::max(third, of_force.norm());
    curl = std::max(curl, (of_force - of_force.transpose()).norm());
    on_wall = std::max(on_wall, formula_.peek_in_space(Arguments::in_space({place.x(), 0, place.z()}, t)).norm());
  }
  traits_.is_linear = traits_.is_linear && second * size_ <= 1e-5 * rate;
  traits_.keeps_volume = traits_.keeps_volume && divergence <= 1e-4 * rate;
  traits_.is_stokes = traits_.is_stokes && traits_.keeps_volume && curl <= 0.01 * third + 1e-3 * rate / square(size_);
  traits_.slips = traits_.slips || on_wall > 1e-4 * rate * size_;
} catch (const Failure&) {
  traits_.is_linear = false;  // where it is not finite, a run fails only when it gets there
}

Vec3 SpatialAmbient::velocity(const Vec3& point, Instant t) const {
  Vec3 found = formula_.in_space(Arguments::in_space(point, t));
  const double step = 1e-4 * size_;
  for (int axis = 0; axis < 2 && is_planar_ && point.z() != 0; ++axis) {
    const Function& part = axis == 0 ? formula_.x : formula_.y;
    if (part.is_constant()) continue;
    const Vec3 change = step * Vec3::Unit(axis);
    found.z() -= point.z() *
                 (part(Arguments::in_space(point + change, t)) - part(Arguments::in_space(point - change, t))) /
                 (2 * step);
  }
  return found;
}

Mat3 SpatialAmbient::gradient(const Vec3& point, Instant t) const {
  return gradient_in_space([&](const Vec3& at) { return velocity(at, t); }, point, 1e-4 * size_);
}

Vec3 SpatialAmbient::laplacian(const Vec3& point, Instant t) const {
  const double step = 2e-3 * size_;
  Vec3 sum = -6 * velocity(point, t);
  for (int k = 0; k < 6; ++k) sum += velocity(point + (k < 3 ? step : -step) * Vec3::Unit(k % 3), t);
  return sum / square(step);
}

/// grad p = mu laplace u, along a straight line.
double SpatialAmbient::pressure(const Vec3& point, Instant t) const {
  if (traits_.is_linear || !traits_.is_stokes) return 0;
  const Vec3 way = point - origin_;
  const int parts = round_up(std::clamp(way.norm() / size_, 1.0, 16.0));
  double sum = 0;
  for (int k = 0; k < 3 * parts; ++k) {
    const int part = k / 3;
    sum += gauss_weights[k % 3] * laplacian(origin_ + (part + gauss_positions[k % 3]) / parts * way, t).dot(way);
  }
  return sum / parts;
}

}  // namespace rodfsi
