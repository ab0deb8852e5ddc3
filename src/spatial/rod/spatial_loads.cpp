#include "spatial/rod/spatial_loads.h"
#include "body/rod/forces/gauss_values.h"
#include "core/gauss.h"

namespace rodfsi {

SpatialLoads::SpatialLoads(const SpatialRod& rod, Instant t) : rod_(&rod), field_(rod.magnetic_field(t)) {
  const RodSettings& settings = rod.settings();
  std::vector<LoadTerms> along(settings.loads.empty() ? 0 : 3 * rod.elements());
  for (const Load& load : settings.loads) {
    const Vector sizes = gauss_values(rod, load.size, t);
    for (int k = 0; k < length_of(sizes); ++k)
      along[k].add(gauss_weights[k % 3] * rod.element_length(k / 3) * sizes[k], load.unit);
  }
  for (int k = 0; k < length_of(along); ++k) add(along[k], k / 3, gauss_positions[k % 3]);

  const auto add_at = [&](double s, const std::vector<Load>& loads) {
    LoadTerms sum;
    for (const Load& load : loads) sum.add(load.size({.t = t}), load.unit);
    const int element = rod.element_at(s);
    add(sum, element, (s - rod.nodes()[element]) / rod.element_length(element));
  };
  for (const PointLoadSettings& point : settings.point_loads) add_at(point.s, point.loads);
  for (const int end : both_ends) {
    const EndSettings& tip = settings.ends[end];
    add_at(end * rod.length(), tip.loads);
    if (tip.motor && tip.motor->sets_torque) torques_.emplace_back(rod.motor_angle(end), tip.motor->drive({.t = t}));
  }
}

SpatialLoads::SpatialLoads(const SpatialRod& rod, Instant t, const Vector& own)
    : rod_(&rod), field_(rod.magnetic_field(t)) {
  for (int site = 0; const Feedback::Site& at : rod.feedback()->sites())
    add(rod.feedback()->load_at(site++, own), at.element,
        (at.s - rod.nodes()[at.element]) / rod.element_length(at.element));
}

void SpatialLoads::add(const LoadTerms& terms, int element, double u) {
  SpatialPointLoad load{terms, rod_->station(element, u), field_};
  if (const double force = std::exchange(load.sliding, 0); force != 0) {
    if (sliding_.size() == 0) sliding_.setZero(3, rod_->elements());
    // The integral of a straight line up to u is u times its value at u / 2.
    const double later = (u / 2 - gauss2_positions[0]) / (gauss2_positions[1] - gauss2_positions[0]);
    sliding_.col(element) += force * Vec3(1, u * (1 - later), u * later);
  }
  if (!load.is_zero()) loads_.push_back(std::move(load));
}

template <class Visit>
void SpatialLoads::visit_sliding(const Visit& visit) const {
  double beyond = 0;
  for (auto element = static_cast<int>(sliding_.cols()) - 1; element >= 0; --element) {
    ElementStrains::Pair moments = ElementStrains::Pair::Zero();
    moments.row(2) = rod_->element_length(element) * (sliding_.col(element).tail<2>().array() + beyond / 2);
    beyond += sliding_(0, element);
    visit(element, moments);
  }
}

void SpatialLoads::add_residual(const Vector& q, Vector& residual) const {
  for (const SpatialPointLoad& load : loads_) residual.segment<most_block_size>(load.station.first) -= load.forces(q);
  visit_sliding([&](int element, const ElementStrains::Pair& moments) {
    residual.segment<most_block_size>(rod_->node(element)) -= rod_->strains(element, q).forces(moments);
  });
  for (const auto& [angle, torque] : torques_) residual[angle] -= torque;
}

void SpatialLoads::add_tangent(const Vector& q, BlockMatrix& tangent) const {
  for (const SpatialPointLoad& load : loads_) {
    if (load.tangential_force != 0 || !load.moment.isZero(0) || !load.dipole.isZero(0)) load.add_tangent(q, tangent);
  }
  visit_sliding([&](int element, const ElementStrains::Pair& moments) {
    tangent.push_back({rod_->node(element), rod_->node(element),
                       rod_->strains(element, q).tangent(-moments, ElementStrains::Pair::Zero())});
  });
}

}  // namespace rodfsi
