#include "coupling/structure.h"

#include <utility>

namespace rodfsi {

Vector operator*(const BlockMatrix& matrix, const Vector& v) {
  Vector result = Vector::Zero(v.size());
  for (const Block& block : matrix)
    result.segment<8>(block.row) += block.values.lazyProduct(v.segment<8>(block.column));
  return result;
}

Structure::Structure(const Scene& bodies, const ContactSettings& settings, VectorFunction field, Vec2 lift)
    : scene(bodies),
      surfaces(bodies, settings.gap),
      contact(settings),
      magnetic_field(std::move(field)),
      buoyancy(std::move(lift)) {
  for (const Rod& rod : scene.rods) {
    extent = std::hypot(extent, std::sqrt(rod.coordinates()) * (rod.settings().position.norm() + rod.length()));
  }
}

double Structure::elastic_energy(const Vector& q, double t) const {
  double sum = 0;
  for (const Rod& rod : scene.rods) sum += Elasticity(rod, t).energy(q);
  return sum;
}

StructureTerms::StructureTerms(const Structure& structure, const Stage& stage)
    : structure_(&structure), stage_(&stage) {
  for (const Rod& rod : structure.scene.rods) {
    elasticity_.emplace_back(rod, stage.time());
    loads_.push_back(structure.loads(rod, stage.time()));
  }
  if (stage.turns_heads) turn_heads();
  if (is_linear()) start_forces_ = forces_at(stage.start);
  if (stage.forces == Forces::stabilized) tangent_ = material_stiffness();
  for (const Elasticity& rod : elasticity_) {
    if (stage.inner_viscosity > 0) rod.add_viscous_tangent(stage.start, stage.inner_viscosity, tangent_);
  }
}

/// A head's moment that lags behind its angle stretches the rod's very end, which is soft. A high order amplifies that
/// from step to step. The last step's moment is good enough to take it out, since the term vanishes with the lag.
void StructureTerms::turn_heads() {
  const Vector& q = stage_->start;
  Vector resisted = Vector::Zero(q.size());
  for (int k = 0; k < length_of(loads_); ++k) {
    const Rod& rod = structure_->scene.rods[k];
    const auto is_free_head = [&](int end) {
      return rod.settings().ends[end].shape == EndShape::head && rod.settings().ends[end].support != Support::clamped;
    };
    if (!is_free_head(rod_start) && !is_free_head(rod_end)) continue;
    Elasticity(rod, stage_->start_time).add_gradient(q, resisted);
    structure_->loads(rod, stage_->start_time).add_residual(q, resisted);
    for (const int end : both_ends) {
      if (!is_free_head(end)) continue;
      const int slope = rod.end_node(end) + 2;
      loads_[k].add_turning(rod.station(end * rod.length()), cross(q.segment<2>(slope), resisted.segment<2>(slope)),
                            stage_->geometry);
    }
  }
}

const Barrier& StructureTerms::barrier_at(const Vector& q) {
  if (!barrier_ || barrier_->coordinates() != q) return barrier_.emplace(structure_->surfaces, structure_->contact, q);
  return *barrier_;
}

Vector StructureTerms::forces_at(const Vector& q) {
  Vector forces = Vector::Zero(q.size());
  for (const Elasticity& rod : elasticity_) rod.add_gradient(q, forces);
  for (const Loads& rod : loads_) rod.add_residual(q, forces);
  barrier_at(q).add_gradient(forces);
  return forces;
}

BlockMatrix StructureTerms::material_stiffness() const {
  BlockMatrix stiffness;
  for (const Elasticity& rod : elasticity_) rod.add_material_tangent(stage_->start, stiffness);
  if (barrier_) barrier_->add_hessian(Barrier::Part::semidefinite, stiffness);
  for (Block& block : stiffness) block.values *= stage_->gamma;
  return stiffness;
}

Vector StructureTerms::residual(const Vector& velocity) {
  return is_linear() ? Vector(start_forces_ + tangent_ * velocity) : forces_at(stage_->end(velocity));
}

/// The first iterate is only a prediction. Where that stretches a stiff rod, the last step's tension is the better one.
Vector StructureTerms::tangent_tensions(int rod, const Vector& q) const {
  if (last_iterate_.size() > 0) return elasticity_[rod].tensions(q, last_iterate_);
  Vector predicted = elasticity_[rod].tensions(q, q);
  Vector last = Elasticity(structure_->scene.rods[rod], stage_->start_time).tensions(stage_->start, stage_->start);
  return (predicted - last).norm() < 0.5 * last.norm() ? predicted : last;
}

void StructureTerms::linearize(const Vector& velocity) {
  if (is_linear()) return;
  const Vector q = stage_->end(velocity);
  tangent_.clear();
  constexpr double settled = 0.02;  // of any slope, in one iteration
  if (cautious_ && last_iterate_.size() > 0) cautious_ = largest_turn(q - last_iterate_) > settled;
  for (int rod = 0; rod < length_of(elasticity_); ++rod) {
    if (cautious_) {
      elasticity_[rod].add_material_tangent(q, tangent_);
      continue;
    }
    elasticity_[rod].add_tangent(q, tangent_tensions(rod, q), tangent_);
    loads_[rod].add_tangent(q, tangent_);
  }
  barrier_at(q).add_hessian(cautious_ ? Barrier::Part::semidefinite : Barrier::Part::whole, tangent_);
  for (Block& block : tangent_) block.values *= stage_->gamma;
  last_iterate_ = q;
}

double StructureTerms::allowed_fraction(const Vector& velocity, const Vector& change) const {
  if (is_linear() || change.size() == 0) return 1;
  if (largest_turn(stage_->end(velocity) - stage_->geometry) > stage_->most_turn)
    throw StepFailure("a rod turns too far in one step", "lower a constant 'time.step', or the loads");
  // The tangent says little about a turn of more than half a radian.
  constexpr double trusted_turn = 0.5;
  constexpr double trusted_move = 2;  // rod lengths
  const double trusted =
      std::min({trusted_turn / (stage_->gamma * largest_turn(change)),
                trusted_move / (stage_->gamma * relative_distance(structure_->scene.rods, change)), 1.0});
  if (!structure_->contact.enabled) return trusted;
  return trusted * structure_->surfaces.free_fraction(stage_->end(velocity), trusted * stage_->gamma * change,
                                                      Surfaces::Sides::solid);
}

double StructureTerms::load_power(const Vector& velocity) const {
  const Vector q = is_linear() ? stage_->start : stage_->end(velocity);
  Vector against = Vector::Zero(q.size());
  for (const Loads& rod : loads_) rod.add_residual(q, against);
  return -against.dot(velocity);
}

double StructureTerms::stabilization_power(const Vector& velocity) const {
  return stage_->forces == Forces::stabilized ? velocity.dot(tangent_ * velocity) : 0;
}

double StructureTerms::stiffness_power(const Vector& velocity) const {
  return velocity.dot(material_stiffness() * velocity);
}

}  // namespace rodfsi
