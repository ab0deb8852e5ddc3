#include "body/rod/forces/gauss_values.h"
#include "body/rod/shape/ellipse.h"
#include "core/gauss.h"
#include "core/time/lagrange.h"
#include "spatial/rod/spatial_rod.h"

namespace rodfsi {
namespace {

/// Of an element and a fraction of it.
template <class Value>
using AlongRod = std::function<Value(int, double)>;

/// R' = R skew(strain) by Magnus's method of fourth order, and q' = stretch t by Simpson's rule. An element has a
/// multiple of four parts.
Vector integrated(const SpatialRod& rod, const AlongRod<Vec3>& strain, const AlongRod<double>& stretch, int parts) {
  Vector q = Vector::Zero(rod.coordinates());
  Mat3 axes = Mat3::Identity();
  Vec3 place = Vec3::Zero();
  q.head<spatial_node_size>() << place, stretch(0, 0) * axes.col(0), axes.col(1);
  for (int element = 0; element < rod.elements(); ++element) {
    const double h = rod.element_length(element) / parts;
    const int first = spatial_stride * element;
    place += h / 3 * stretch(element, 0) * axes.col(0);
    for (int k = 1; k <= parts; ++k) {
      const Vec3 a = h * strain(element, (k - gauss2_positions[1]) / parts);
      const Vec3 b = h * strain(element, (k - gauss2_positions[0]) / parts);
      axes *= rotation((a + b) / 2 + std::numbers::sqrt3 / 12 * a.cross(b));
      place += h / 3 * (k == parts ? 1 : 2 + k % 2 * 2) * stretch(element, 1.0 * k / parts) * axes.col(0);
      if (2 * k == parts) q.segment<3>(first + spatial_node_size) = axes.col(1);
    }
    axes = axes_along(axes.col(0), axes.col(1));
    q.segment<spatial_node_size>(first + spatial_stride) << place, stretch(element, 1) * axes.col(0), axes.col(1);
  }
  return q;
}

double arc_length(const SpatialRod& rod, int element, double u) {
  return rod.nodes()[element] + u * rod.element_length(element);
}

}  // namespace

Vector SpatialRod::unstretched_shape(const Function& twist, const Function& lateral, const Function& curvature) const {
  const auto strain = [&](int element, double u) {
    const double s = arc_length(*this, element, u);
    return Vec3(twist(s), lateral(s), -curvature(s));
  };
  const Vector exact = integrated(
      *this, strain, [](int /*element*/, double /*u*/) { return 1.0; }, 16);
  Vector q = exact;
  for (int element = 0; element < elements(); ++element) {
    // The chord that leaves the element's middle unstretched too.
    const int from = spatial_stride * element;
    const int to = from + spatial_stride;
    const double h = element_length(element);
    const Vec3 of_ends = h * (q.segment<3>(from + 3) + q.segment<3>(to + 3)) / 6;
    q.segment<3>(to) = q.segment<3>(from) + of_ends +
                       2 * h / 3 * (exact.segment<3>(to) - exact.segment<3>(from) - of_ends).normalized();
    q.segment<3>(from + spatial_node_size) = SpatialStation::in_element(from, 0.5, h).triad(q).n;
  }
  return q;
}

Vector SpatialRod::prescribed_shape(Instant t) const {
  const Eigen::Matrix3Xd spontaneous = spontaneous_strains(t);
  const auto strain = [&](int element, double u) {
    const double s = arc_length(*this, element, u);
    Vec3 weights;
    lagrange_weights(gauss_positions, u, {weights.data(), 3});
    return Vec3(spontaneous.middleCols<3>(3L * element) * weights +
                Vec3(settings_.twist.reference(s), settings_.lateral.reference(s), -settings_.reference_curvature(s)));
  };
  const auto stretch = [&](int element, double u) {
    return 1 + settings_.spontaneous_elongation(arc_length(*this, element, u), t);
  };
  return integrated(*this, strain, stretch, settings_.changes_shape() ? 4 : 16);
}

Vector SpatialRod::ring_shape() const {
  const Ellipse ellipse{existing(settings_.ring)};
  const Vector twisted = unstretched_shape(settings_.twist.initial.value_or(settings_.twist.reference), 0, 0);
  Vector q(coordinates());
  for (int k = 0; k <= 2 * elements(); ++k) {
    const auto [point, tangent] = ellipse.at(k == 2 * elements() ? 0 : arc_length(*this, k / 2, k % 2 * 0.5));
    const int director = k / 2 * spatial_stride + (k % 2 == 0 ? 6 : spatial_node_size);
    q.segment<3>(director) = with_z(twisted[director + 1] * perp(tangent), twisted[director + 2]);
    if (k % 2 == 0) q.segment<6>(director - 6) << with_z(point), with_z(tangent);
  }
  return q;
}

Vector SpatialRod::first_shape() const {
  const RodSettings& rod = settings_;
  Vector q = rod.has_prescribed_shape ? prescribed_shape({})
             : rod.ring               ? ring_shape()
                                      : unstretched_shape(rod.twist.initial.value_or(rod.twist.reference),
                                                          rod.lateral.initial.value_or(rod.lateral.reference),
                                                          rod.initial_curvature.value_or(rod.reference_curvature));
  for (int k = 0; k < spatial_stride * elements() + spatial_node_size; k += 3)
    q.segment<3>(k) = rod.axes * Vec3(q.segment<3>(k)) + (k % spatial_stride == 0 ? rod.origin() : Vec3::Zero());
  return q;
}

}  // namespace rodfsi
