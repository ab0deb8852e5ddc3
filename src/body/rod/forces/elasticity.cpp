#include "body/rod/forces/elasticity.h"

#include <algorithm>

#include "body/rod/forces/gauss_values.h"

namespace rodfsi {

Elasticity::Elasticity(const Rod& rod, Instant t)
    : rod_(&rod),
      rest_stretch_(rest_stretches(rod, rod.settings(), rod.stretching(), t)),
      rest_curvature_(rod.bending().at_points(gauss_values(rod, rod.settings().spontaneous_curvature, t))) {
  for (int k = 0; const StrainPoint& point : rod.bending().points) rest_curvature_[k++] += point.reference;
}

Elasticity Elasticity::responding(const Vector& own) const {
  Elasticity whole = *this;
  const Feedback& feedback = *rod_->feedback();
  if (const Vector more = feedback.strain(Response::Kind::elongation, own); more.size() > 0)
    whole.rest_stretch_ += rod_->stretching().at_points(more);
  if (const Vector more = feedback.strain(Response::Kind::curvature, own); more.size() > 0)
    whole.rest_curvature_ += rod_->bending().at_points(more);
  return whole;
}

double Elasticity::energy(const Vector& q) const {
  double sum = 0;
  for (int k = 0; const StrainPoint& point : rod_->stretching().points)
    sum += point.weight * point.stiffness * square(elongation(k++, Frame(point.station.derivative(q))));
  for (int k = 0; const StrainPoint& point : rod_->bending().points)
    sum += point.weight * point.stiffness * square(bending(k++, q));
  return sum / 2;
}

ElementVector Elasticity::element_gradient(int element, const Vector& q) const {
  ElementVector sum = ElementVector::Zero();
  for (int k = 3 * element; k < 3 * element + 3; ++k) {
    const StrainPoint& point = rod_->stretching().points[k];
    const Frame frame(point.station.derivative(q));
    sum += spread(point.station.slope, point.weight * point.stiffness * elongation(k, frame) * frame.t);
  }
  const int count = rod_->bending().per_element();
  for (int k = count * element; k < count * (element + 1); ++k) sum += moment(k, q) * rod_->bending().gradient(k, q);
  return sum;
}

void Elasticity::add_gradient(const Vector& q, Vector& gradient) const {
  for (int element = 0; element < rod_->elements(); ++element)
    gradient.segment<8>(rod_->node(element)) += element_gradient(element, q);
}

Vec2 Elasticity::force_across(int element, const Vector& q) const {
  return element_gradient(element, q).segment<2>(node_coordinates);
}

double Elasticity::mean_moment(int element, const Vector& q) const {
  const int count = rod_->bending().per_element();
  double sum = 0;
  for (int k = count * element; k < count * (element + 1); ++k) sum += moment(k, q);
  return sum / rod_->element_length(element);
}

template <class OfStretching, class OfBending>
void Elasticity::add_strain_products(const Vector& q, const OfStretching& against_stretching,
                                     const OfBending& against_bending, BlockMatrix& tangent) const {
  const int count = rod_->bending().per_element();
  for (int element = 0; element < rod_->elements(); ++element) {
    ElementMatrix matrix = ElementMatrix::Zero();
    for (const StrainPoint& point : std::span(rod_->stretching().points).subspan(3L * element, 3)) {
      const ElementVector gradient = spread(point.station.slope, point.station.derivative(q).normalized());
      matrix.noalias() += point.weight * against_stretching(point) * gradient * gradient.transpose();
    }
    for (int k = count * element; k < count * (element + 1); ++k) {
      const StrainPoint& point = rod_->bending().points[k];
      const ElementVector gradient = rod_->bending().gradient(k, q);
      matrix.noalias() += point.weight * against_bending(point) * gradient * gradient.transpose();
    }
    tangent.push_back({rod_->node(element), rod_->node(element), matrix});
  }
}

void Elasticity::add_material_tangent(const Vector& q, BlockMatrix& tangent) const {
  const auto stiffness = [](const StrainPoint& at) { return at.stiffness; };
  add_strain_products(q, stiffness, stiffness, tangent);
}

void Elasticity::add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const {
  add_strain_products(
      q, [=](const StrainPoint& at) { return 4 * viscosity * at.thickness; },
      [=](const StrainPoint& at) { return viscosity * std::pow(at.thickness, 3) / 3; }, tangent);
}

Vector Elasticity::tensions(const Vector& q, const Vector& earlier) const {
  Vector forces(rest_stretch_.size());
  for (int k = 0; k < length_of(forces); ++k) {
    const StrainPoint& point = rod_->stretching().points[k];
    const double stretch = point.station.derivative(earlier).normalized().dot(point.station.derivative(q));
    forces[k] = point.stiffness * (stretch - rest_stretch_[k]);
  }
  return forces;
}

void Elasticity::add_tangent(const Vector& q, const Vector& tensions, BlockMatrix& tangent) const {
  const int first_block = length_of(tangent);
  add_material_tangent(q, tangent);
  for (int k = 0; k < length_of(rest_stretch_); ++k) {
    const StrainPoint& point = rod_->stretching().points[k];
    const Station& at = point.station;
    Eigen::Map<ElementMatrix> matrix(tangent[first_block + k / 3].values.data());
    add_spread(matrix, at.slope, point.weight * tensions[k] * Frame(at.derivative(q)).tangent_jacobian(), at.slope);
  }
  for (int k = 0; k < length_of(rest_curvature_); ++k) {
    Eigen::Map<ElementMatrix> matrix(tangent[first_block + k / rod_->bending().per_element()].values.data());
    rod_->bending().add_hessian(k, q, moment(k, q), matrix);
  }
}

double Rod::energy(const BodyState& state) const {
  if (settings_.has_prescribed_shape) return 0;
  const Elasticity plain(*this, state.t);
  return (feedback_ ? plain.responding(feedback_->own_part(state.inner)) : plain).energy(state.q);
}

}  // namespace rodfsi
