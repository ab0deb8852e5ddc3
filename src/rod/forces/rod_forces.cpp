#include "rod/forces/elasticity.h"
#include "rod/forces/loads.h"

namespace rodfsi {
namespace {

class RodForces final : public BodyForces {
 public:
  RodForces(const Rod& rod, const Stage& stage, const Surroundings& around)
      : rod_(rod), stage_(stage), elasticity_(rod, stage.time()), loads_(rod, around, stage.time()) {
    if (stage.turns_heads) turn_heads(around);
  }

  void add_energy_gradient(const Vector& q, Vector& residual) const override { elasticity_.add_gradient(q, residual); }
  void add_loads(const Vector& q, Vector& residual) const override { loads_.add_residual(q, residual); }

  void add_tangent(const Vector& q, const Vector& last_iterate, BlockMatrix& tangent) const override {
    elasticity_.add_tangent(q, last_iterate.size() > 0 ? elasticity_.tensions(q, last_iterate) : first_tensions(q),
                            tangent);
    loads_.add_tangent(q, tangent);
  }

  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    elasticity_.add_material_tangent(q, tangent);
  }

  void add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const override {
    elasticity_.add_viscous_tangent(q, viscosity, tangent);
  }

 private:
  /// A head's moment that lags behind its angle stretches the rod's very end, which is soft. A high order amplifies
  /// that from step to step. The last step's moment is good enough to take it out: the term vanishes with the lag.
  void turn_heads(const Surroundings& around) {
    const auto is_free_head = [&](int end) {
      return rod_.settings().ends[end].shape == EndShape::head && rod_.settings().ends[end].support != Support::clamped;
    };
    if (!is_free_head(rod_start) && !is_free_head(rod_end)) return;
    const Vector& q = stage_.start;
    Vector resisted(q.size());
    resisted.segment(rod_.first_coordinate(), rod_.coordinates()).setZero();
    Elasticity(rod_, stage_.start_time).add_gradient(q, resisted);
    Loads(rod_, around, stage_.start_time).add_residual(q, resisted);
    for (const int end : both_ends) {
      if (!is_free_head(end)) continue;
      const int slope = rod_.end_node(end) + 2;
      loads_.add_turning(rod_.station_at(end * rod_.length()), cross(q.segment<2>(slope), resisted.segment<2>(slope)),
                         stage_.geometry);
    }
  }

  /// The first iterate is only a prediction. Where that stretches a stiff rod, the last step's tension is better.
  [[nodiscard]] Vector first_tensions(const Vector& q) const {
    Vector predicted = elasticity_.tensions(q, q);
    Vector last = Elasticity(rod_, stage_.start_time).tensions(stage_.start, stage_.start);
    return (predicted - last).norm() < 0.5 * last.norm() ? predicted : last;
  }

  const Rod& rod_;
  const Stage& stage_;
  Elasticity elasticity_;
  Loads loads_;
};

}  // namespace

std::unique_ptr<BodyForces> Rod::forces(const Stage& stage, const Surroundings& around) const {
  return std::make_unique<RodForces>(*this, stage, around);
}

}  // namespace rodfsi
