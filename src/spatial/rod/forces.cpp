#include "spatial/rod/spatial_feedback.h"
#include "spatial/rod/spatial_loads.h"

namespace rodfsi {
namespace {

class SpatialRodForces final : public Forces {
 public:
  SpatialRodForces(const SpatialRod& rod, const Stage& stage)
      : rod_(rod),
        stage_(stage),
        is_elastic_(!rod.settings().has_prescribed_shape),
        plain_(rod, stage.time()),
        loads_(rod, stage.time()) {
    if (rod.feedback() != nullptr) feedback_ = std::make_unique<SpatialFeedback>(rod, stage, stage.time(), plain_);
    if (stage.forces == ForceTime::at_end) make_up_for_lags();
  }

  void add_energy_gradient(const Vector& q, Vector& residual) const override {
    if (is_elastic_) add_gradient(elasticity_at(q), q, residual);
    for (const Block& lag : lags_) {
      const Eigen::Index size = lag.values.rows();
      residual.segment(lag.row, size) += lag.values.lazyProduct((q - stage_.geometry).segment(lag.row, size).eval());
    }
  }

  void add_loads(const Vector& q, Vector& residual) const override {
    loads_.add_residual(q, residual);
    if (feedback_) responses(q).add_residual(q, residual);
  }

  void add_tangent(const Vector& q, const Vector& last_iterate, BlockMatrix& tangent) const override {
    if (is_elastic_) {
      const SpatialElasticity whole = elasticity_at(q);
      whole.add_tangent(q, last_iterate.size() > 0 ? whole.tensions(q, last_iterate) : first_tensions(whole, q),
                        tangent);
    }
    loads_.add_tangent(q, tangent);
    tangent.insert(tangent.end(), lags_.begin(), lags_.end());
    if (!feedback_) return;
    responses(q).add_tangent(q, tangent);
    feedback_->add_tangent(q, tangent);
  }

  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    if (is_elastic_) plain_.add_material_tangent(q, tangent);
    if (feedback_ && stage_.forces == ForceTime::at_end) feedback_->add_tangent(q, tangent);
  }

  void add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const override {
    if (is_elastic_) plain_.add_viscous_tangent(q, viscosity, tangent);
  }

  double put_inner(const Vector& q, Vector& inner) const override {
    if (!feedback_) return 0;
    if (stage_.forces == ForceTime::at_end) {
      rod_.feedback()->set_own_part(feedback_->values_at(q), inner);
      return feedback_->fastest_rate();
    }
    const SpatialElasticity at_end(rod_, stage_.step.end());
    rod_.feedback()->set_own_part(SpatialFeedback(rod_, stage_, stage_.step.end(), at_end).values_at(q), inner);
    return 0;
  }

 private:
  void add_gradient(const SpatialElasticity& elasticity, const Vector& q, Vector& residual) const {
    for (int element = 0; element < rod_.elements(); ++element)
      residual.segment<most_block_size>(rod_.node(element)) += elasticity.gradient(element, q);
  }

  [[nodiscard]] SpatialElasticity elasticity_at(const Vector& q) const {
    return feedback_ ? plain_.responding(feedback_->values_at(q)) : plain_;
  }
  [[nodiscard]] SpatialLoads responses(const Vector& q) const { return {rod_, stage_.time(), feedback_->values_at(q)}; }

  [[nodiscard]] Vector last_inner() const { return rod_.feedback()->own_part(stage_.inner_start); }
  [[nodiscard]] SpatialElasticity last_elasticity() const {
    const SpatialElasticity plain(rod_, stage_.step.start());
    return feedback_ ? plain.responding(last_inner()) : plain;
  }

  /// The first iterate is only a prediction. Where that stretches a stiff rod, the last step's tension is better.
  [[nodiscard]] Vector first_tensions(const SpatialElasticity& whole, const Vector& q) const {
    Vector predicted = whole.tensions(q, q);
    Vector last = last_elasticity().tensions(stage_.start, stage_.start);
    return (predicted - last).norm() < 0.5 * last.norm() ? predicted : last;
  }

  /// F - DE as the last step left it.
  [[nodiscard]] Vector last_forces() const {
    const Vector& q = stage_.start;
    Vector against(q.size());
    against.segment(rod_.first_coordinate(), rod_.coordinates()).setZero();
    if (is_elastic_) add_gradient(last_elasticity(), q, against);
    SpatialLoads(rod_, stage_.step.start()).add_residual(q, against);
    if (feedback_) SpatialLoads(rod_, stage_.step.start(), last_inner()).add_residual(q, against);
    against.segment(rod_.first_coordinate(), rod_.coordinates()) *= -1;
    return against;
  }

  /// Levers, and the medium's moment on a head, are taken at the stage's geometry. The last step's forces are good
  /// enough to make up for that, since each term here vanishes with the lag.
  void make_up_for_lags() {
    const auto lags = [](const EndSettings& end) { return end.host || end.motor || end.shape == EndShape::head; };
    if (is_elastic_ && std::ranges::none_of(rod_.settings().ends, lags)) return;
    const Vector& q = stage_.start;
    const Vector forces = last_forces();
    const Vec3 on_all = is_elastic_ ? Vec3::Zero() : stiffen_whole(forces);
    for (const int end : both_ends) {
      const EndSettings& tip = rod_.settings().ends[end];
      const int node = rod_.end_node(end);
      if (tip.host) {
        const int host = tip.host->first_coordinate;
        LeverStiffness stiffness;
        stiffness.add(q.segment<3>(node) - q.segment<3>(host), is_elastic_ ? Vec3(forces.segment<3>(node)) : on_all);
        lags_.push_back(stiffness.block(host, stage_.geometry));
      }
      if (!is_elastic_ || !lags(tip) || !stage_.turns_heads) continue;
      // A moment that lags behind the tangent would stretch the rod's very end, which is soft.
      const Triad frame = SpatialStation{node}.triad(q);
      const Vec3 on_slope = forces.segment<3>(node + 3);
      lags_.push_back(
          {node + 3, node + 3, -frame.t * (on_slope - on_slope.dot(frame.t) * frame.t).transpose() / frame.stretch});
    }
  }

  /// A prescribed shape against turning about its anchor. Returns the force on all of it.
  Vec3 stiffen_whole(const Vector& forces) {
    const Vector& q = stage_.start;
    const int anchor = rod_.node(rod_.anchor());
    LeverStiffness stiffness;
    Vec3 total = Vec3::Zero();
    for (int k = rod_.node(0); k < rod_.end_node(rod_end) + spatial_node_size; k += 3) {
      const bool is_position = (k - anchor) % spatial_stride == 0;
      stiffness.add(q.segment<3>(k) - (is_position ? Vec3(q.segment<3>(anchor)) : Vec3::Zero()), forces.segment<3>(k));
      if (is_position) total += forces.segment<3>(k);
    }
    lags_.push_back(stiffness.block(anchor, stage_.geometry));
    return total;
  }

  const SpatialRod& rod_;
  const Stage& stage_;
  bool is_elastic_;
  SpatialElasticity plain_;
  SpatialLoads loads_;
  std::unique_ptr<SpatialFeedback> feedback_;
  BlockMatrix lags_;  ///< forces per change from the stage's geometry
};

}  // namespace

std::unique_ptr<Forces> SpatialRod::forces(const Stage& stage) const {
  return std::make_unique<SpatialRodForces>(*this, stage);
}

}  // namespace rodfsi
