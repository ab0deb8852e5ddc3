#include "coupling/structure.h"

#include <utility>

namespace rodfsi {

Vector operator*(const BlockMatrix& matrix, const Vector& v) {
  Vector result = Vector::Zero(v.size());
  for (const Block& block : matrix)
    result.segment<8>(block.row) += block.values.lazyProduct(v.segment<8>(block.column));
  return result;
}

Structure::Structure(const Scene& outlines, const Bodies& moving, const ContactSettings& settings, Surroundings around)
    : scene(outlines),
      bodies(moving),
      surfaces(outlines, settings.gap),
      contact(settings),
      surroundings(std::move(around)) {
  for (const auto& body : bodies) {
    const double farthest = scene.initial.segment<2>(body->first_coordinate()).norm() + body->length();
    extent = std::hypot(extent, std::sqrt(body->coordinates()) * farthest);
  }
}

double Structure::elastic_energy(const BodyState& state) const {
  double sum = 0;
  for (const auto& body : bodies) sum += body->energy(state);
  return sum;
}

std::vector<double> Structure::elastic_energies(const BodyState& state) const {
  std::vector<double> energies;
  energies.reserve(bodies.size());
  for (const auto& body : bodies) energies.push_back(body->energy(state));
  return energies;
}

std::vector<Wrench> Structure::loads_on_obstacles(const BodyRates& rates, bool in_contact) const {
  std::vector<Wrench> loads(scene.domain.boundaries.size());
  const auto add = [&](int boundary, const Vec2& place, const Vec2& force, double couple = 0) {
    if (const std::optional<Vec2>& center = scene.domain.boundaries[boundary].obstacle_center)
      loads[boundary].add(place - *center, force, couple);
  };
  for (int k = 0; k < length_of(bodies); ++k) {
    for (const Root& root : scene.outlines[k].roots) {
      if (root.host >= 0 || !scene.domain.boundaries[root.boundary].obstacle_center) continue;
      const Wrench load = bodies[k]->load_on_support(root.s > 0 ? 1 : 0, rates);
      add(root.boundary, root.foot - root.shift, load.force, load.moment);
    }
  }
  if (in_contact) Barrier(surfaces, contact, rates.geometry).visit_wall_forces(add);
  return loads;
}

Freedom Structure::unknowns(const Stage& stage) const {
  Freedom velocity(coordinates_of(bodies));
  for (const auto& body : bodies) body->add_unknowns(stage, scene.initial, velocity);
  return velocity;
}

StructureTerms::StructureTerms(const Structure& structure, const Stage& stage)
    : structure_(&structure), stage_(&stage) {
  for (const auto& body : structure.bodies) forces_.push_back(body->forces(stage, structure.surroundings));
  if (is_linear()) start_forces_ = forces_at(stage.start);
  if (stage.forces == Forces::stabilized) tangent_ = material_stiffness();
  for (const auto& body : forces_) {
    if (stage.inner_viscosity > 0) body->add_viscous_tangent(stage.start, stage.inner_viscosity, tangent_);
  }
}

const Barrier& StructureTerms::barrier_at(const Vector& q) {
  if (!barrier_ || barrier_->coordinates() != q) return barrier_.emplace(structure_->surfaces, structure_->contact, q);
  return *barrier_;
}

Vector StructureTerms::forces_at(const Vector& q) {
  Vector forces = Vector::Zero(q.size());
  for (const auto& body : forces_) {
    body->add_energy_gradient(q, forces);
    body->add_loads(q, forces);
  }
  barrier_at(q).add_gradient(forces);
  return forces;
}

BlockMatrix StructureTerms::material_stiffness() const {
  BlockMatrix stiffness;
  for (const auto& body : forces_) body->add_material_tangent(stage_->start, stiffness);
  if (barrier_) barrier_->add_hessian(Barrier::Part::semidefinite, stiffness);
  for (Block& block : stiffness) block.values *= stage_->gamma;
  return stiffness;
}

Vector StructureTerms::residual(const Vector& velocity) {
  return is_linear() ? Vector(start_forces_ + tangent_ * velocity) : forces_at(stage_->end(velocity));
}

void StructureTerms::linearize(const Vector& velocity) {
  if (is_linear()) return;
  const Vector q = stage_->end(velocity);
  tangent_.clear();
  constexpr double settled = 0.02;  // of any slope, in one iteration
  if (cautious_ && last_iterate_.size() > 0) cautious_ = largest_turn(q - last_iterate_) > settled;
  for (const auto& body : forces_) {
    if (cautious_) {
      body->add_material_tangent(q, tangent_);
    } else {
      body->add_tangent(q, last_iterate_, tangent_);
    }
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
  constexpr double trusted_move = 2;  // body lengths
  const double trusted =
      std::min({trusted_turn / (stage_->gamma * largest_turn(change)),
                trusted_move / (stage_->gamma * relative_distance(structure_->bodies, change)), 1.0});
  if (!structure_->contact.enabled) return trusted;
  return trusted * structure_->surfaces.free_fraction(stage_->end(velocity), trusted * stage_->gamma * change,
                                                      Surfaces::Sides::solid);
}

Vector StructureTerms::loads(const Vector& velocity) const {
  const Vector q = is_linear() ? stage_->start : stage_->end(velocity);
  Vector against = Vector::Zero(q.size());
  for (const auto& body : forces_) body->add_loads(q, against);
  return -against;
}

double StructureTerms::put_inner(const Vector& velocity, Vector& inner) const {
  const Vector q = stage_->end(velocity);
  double fastest = 0;
  for (const auto& body : forces_) fastest = std::max(fastest, body->put_inner(q, inner));
  return fastest;
}

double StructureTerms::stabilization_power(const Vector& velocity) const {
  return stage_->forces == Forces::stabilized ? velocity.dot(tangent_ * velocity) : 0;
}

double StructureTerms::stiffness_power(const Vector& velocity) const {
  return velocity.dot(material_stiffness() * velocity);
}

}  // namespace rodfsi
