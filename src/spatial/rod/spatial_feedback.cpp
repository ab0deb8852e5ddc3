#include "spatial/rod/spatial_feedback.h"
#include "core/gauss.h"
#include "spatial/point_load.h"

namespace rodfsi {

double SpatialFeedback::fraction_at(int site) const {
  const Feedback::Site& at = site_at(site);
  return (at.s - rod_.nodes()[at.element]) / rod_.element_length(at.element);
}

Vector SpatialFeedback::take_shape(const Vector& q) {
  strains_.clear();
  slidings_ = {0};
  for (int element = 0; element < rod_.elements(); ++element) {
    strains_.push_back(rod_.strains(element, q));
    slidings_.push_back(slidings_.back() + rod_.element_length(element) * strains_.back().at(0.5).z());
  }
  return plain_.tensions(q, q);
}

void SpatialFeedback::read(int site, const Vector& /*q*/, RodInputs& inputs) const {
  const int element = site_at(site).element;
  const double u = fraction_at(site);
  const Vec3 strain = strains_[element].at(u);
  inputs[reading_twist] = strain.x();
  inputs[reading_lateral_curvature] = strain.y();
  inputs[reading_curvature] = -strain.z();
  inputs[reading_sliding] = slidings_[element] + u * rod_.element_length(element) * strains_[element].at(u / 2).z();
}

BlockVector SpatialFeedback::first_turn(int element) const {
  const Triad& frame = strains_[element].first_frame();
  return rod_.station(element, 0).spread(frame, frame.b);
}

BlockVector SpatialFeedback::sliding_gradient(int site) const {
  const int element = site_at(site).element;
  const double u = fraction_at(site);
  return first_turn(element) + u * rod_.element_length(element) * strains_[element].gradient(u / 2).row(2).transpose();
}

FeedbackStep::ByCoordinates SpatialFeedback::reading_gradients(int site, const Vector& q) const {
  const int element = site_at(site).element;
  const SpatialStation at = rod_.station(element, fraction_at(site));
  const BlockRows<3> of_strain = strains_[element].gradient(fraction_at(site));
  ByCoordinates gradients = ByCoordinates::Zero(most_block_size, readings);
  for (int axis = 0; const int reading : {reading_x, reading_y, reading_z})
    gradients.col(reading) = at.spread(SpatialStation::place, Vec3::Unit(axis++));
  if (const Vec2 seen = at.value(SpatialStation::slope, q).head<2>(); !seen.isZero(0))
    gradients.col(reading_angle) = at.spread(SpatialStation::slope, with_z(perp(seen) / seen.squaredNorm()));
  gradients.col(reading_twist) = of_strain.row(0);
  gradients.col(reading_lateral_curvature) = of_strain.row(1);
  gradients.col(reading_curvature) = -of_strain.row(2);
  if (rod_.settings().feedback.reads_value_or_rate(reading_sliding))
    gradients.col(reading_sliding) = sliding_gradient(site);
  return gradients;
}

BlockVector SpatialFeedback::stretch_gradient(int point, const Vector& q) const {
  const SpatialStation at = stretching_station(rod_, point);
  return at.spread(SpatialStation::slope, at.value(SpatialStation::slope, q).normalized());
}

BlockVector SpatialFeedback::unit_force(const Response& response, int site, const Vector& q) const {
  using Kind = Response::Kind;
  const Feedback::Site& at = site_at(site);
  if (response.unit.sliding != 0) return at.weight * response.unit.sliding * sliding_gradient(site);
  if (response.kind == Kind::load)
    return at.weight * SpatialPointLoad{response.unit, rod_.station(at.element, fraction_at(site)), field_}.forces(q);
  const int row = response.kind == Kind::twist ? 0 : (response.kind == Kind::lateral_curvature ? 1 : 2);
  ElementStrains::Pair moments = ElementStrains::Pair::Zero();
  for (const int k : {0, 1})
    moments(row, k) = rod_.bending().from_gauss(k, site % 3) * rod_.element_length(at.element) / 2 *
                      rod_.stiffnesses()(row, 2 * at.element + k);
  return strains_[at.element].forces(row == 2 ? -moments : moments);
}

}  // namespace rodfsi
