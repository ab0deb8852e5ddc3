#include "spatial/rod/spatial_elasticity.h"

namespace rodfsi {

SpatialElasticity::SpatialElasticity(const SpatialRod& rod, Instant t)
    : rod_(&rod),
      rest_stretch_(rest_stretches(rod, rod.settings(), rod.stretching(), t)),
      rest_strains_(rod.reference_strains()) {
  add_rest_strains(rod.spontaneous_strains(t));
}

void SpatialElasticity::add_rest_strains(const Eigen::Matrix3Xd& at_gauss_points) {
  const Eigen::Matrix<double, 3, 2> weights = rod_->bending().from_gauss.transpose();
  for (Eigen::Index k = 0; k < rod_->elements(); ++k)
    rest_strains_.middleCols<2>(2 * k) += at_gauss_points.middleCols<3>(3 * k) * weights;
}

SpatialElasticity SpatialElasticity::responding(const Vector& own) const {
  using Kind = Response::Kind;
  SpatialElasticity whole = *this;
  const Feedback& feedback = *rod_->feedback();
  if (const Vector more = feedback.strain(Kind::elongation, own); more.size() > 0)
    whole.rest_stretch_ += rod_->stretching().at_points(more);
  Eigen::Matrix3Xd strains = Eigen::Matrix3Xd::Zero(3, 3L * rod_->elements());
  for (int row = 0; const Kind kind : {Kind::twist, Kind::lateral_curvature, Kind::curvature}) {
    if (const Vector more = feedback.strain(kind, own); more.size() > 0)
      strains.row(row) = kind == Kind::curvature ? -more : more;
    ++row;
  }
  whole.add_rest_strains(strains);
  return whole;
}

Vec3 SpatialElasticity::slope(int point, const Vector& q) const {
  if (point % 3 != 1) return q.segment<3>(rod_->node((point + 1) / 3) + 3);
  return stretching_station(*rod_, point).value(SpatialStation::slope, q);
}

ElementStrains::Pair SpatialElasticity::moments(int element, const ElementStrains& strains) const {
  return rod_->stiffnesses()
      .middleCols<2>(2L * element)
      .cwiseProduct(strains.at_points() - rest_strains_.middleCols<2>(2L * element));
}

double SpatialElasticity::energy(const Vector& q) const {
  double sum = 0;
  for (int k = 0; const StrainPoint& point : rod_->stretching().points) {
    sum += point.weight * point.stiffness * square(slope(k, q).norm() - rest_stretch_[k]);
    ++k;
  }
  for (int element = 0; element < rod_->elements(); ++element) {
    const ElementStrains::Pair excess =
        rod_->strains(element, q).at_points() - rest_strains_.middleCols<2>(2L * element);
    sum += rod_->element_length(element) / 2 *
           rod_->stiffnesses().middleCols<2>(2L * element).cwiseProduct(excess.cwiseAbs2()).sum();
  }
  return sum / 2;
}

BlockVector SpatialElasticity::gradient(int element, const Vector& q) const {
  const ElementStrains strains = rod_->strains(element, q);
  BlockVector sum = strains.forces(rod_->element_length(element) / 2 * moments(element, strains));
  for (int k = 3 * element; k < 3 * element + 3; ++k) {
    const StrainPoint& point = rod_->stretching().points[k];
    const Vec3 along = slope(k, q);
    const double stretch = along.norm();
    sum += stretching_station(*rod_, k).spread(
        SpatialStation::slope, point.weight * point.stiffness * (stretch - rest_stretch_[k]) / stretch * along);
  }
  return sum;
}

Vector SpatialElasticity::tensions(const Vector& q, const Vector& earlier) const {
  Vector forces(rest_stretch_.size());
  for (int k = 0; k < length_of(forces); ++k)
    forces[k] =
        rod_->stretching().points[k].stiffness * (slope(k, earlier).normalized().dot(slope(k, q)) - rest_stretch_[k]);
  return forces;
}

void SpatialElasticity::add_stretching(int point, const Vector& q, double stiffness, double tension,
                                       Eigen::MatrixXd& matrix) const {
  const Vec3 along = slope(point, q);
  const Mat3 axial = along * along.transpose() / along.squaredNorm();
  const Mat3 derivative = stiffness * axial + tension / along.norm() * (Mat3::Identity() - axial);
  stretching_station(*rod_, point)
      .add(SpatialStation::slope, rod_->stretching().points[point].weight * derivative, SpatialStation::slope, matrix);
}

/// Without tensions it is the material part alone.
void SpatialElasticity::add_tangent(const Vector& q, const Vector& tensions, BlockMatrix& tangent) const {
  const bool has_stress = tensions.size() > 0;
  for (int element = 0; element < rod_->elements(); ++element) {
    const ElementStrains strains = rod_->strains(element, q);
    const double weight = rod_->element_length(element) / 2;
    const ElementStrains::Pair stress = has_stress ? moments(element, strains) : ElementStrains::Pair::Zero();
    tangent.push_back({rod_->node(element), rod_->node(element),
                       strains.tangent(weight * stress, weight * rod_->stiffnesses().middleCols<2>(2L * element))});
    for (int k = 3 * element; k < 3 * element + 3; ++k)
      add_stretching(k, q, rod_->stretching().points[k].stiffness, has_stress ? tensions[k] : 0, tangent.back().values);
  }
}

void SpatialElasticity::add_material_tangent(const Vector& q, BlockMatrix& tangent) const {
  add_tangent(q, {}, tangent);
}

void SpatialElasticity::add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const {
  for (int element = 0; element < rod_->elements(); ++element) {
    ElementStrains::Pair resistances;
    for (const int k : {0, 1}) {
      const StrainPoint& point = rod_->bending().points[2 * element + k];
      resistances.col(k).setConstant(point.weight * viscosity * std::pow(point.thickness, 3) / 3);
    }
    tangent.push_back({rod_->node(element), rod_->node(element),
                       rod_->strains(element, q).tangent(ElementStrains::Pair::Zero(), resistances)});
    for (int k = 3 * element; k < 3 * element + 3; ++k)
      add_stretching(k, q, 4 * viscosity * rod_->stretching().points[k].thickness, 0, tangent.back().values);
  }
}

double SpatialRod::energy(const BodyState& state) const {
  if (settings_.has_prescribed_shape) return 0;
  const SpatialElasticity plain(*this, state.t);
  return (feedback_ ? plain.responding(feedback_->own_part(state.inner)) : plain).energy(state.q);
}

}  // namespace rodfsi
