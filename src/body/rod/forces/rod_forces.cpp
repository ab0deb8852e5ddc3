#include "body/rod/feedback/planar_feedback.h"
#include "body/rod/forces/elasticity.h"
#include "body/rod/forces/loads.h"

namespace rodfsi {
namespace {

/// The loads of a rod, with those that read it.
class LoadedRod : public Forces {
 public:
  LoadedRod(const Rod& rod, const Stage& stage, const Surroundings& around)
      : rod_(rod), stage_(stage), plain_(rod, stage.time()), loads_(rod, around, stage.time()) {
    if (rod.feedback() == nullptr) return;
    field_ = around.magnetic_field({.t = stage.time()});
    feedback_ = std::make_unique<PlanarFeedback>(rod, stage, stage.time(), plain_, field_);
  }

  void add_loads(const Vector& q, Vector& residual) const override {
    loads_.add_residual(q, residual);
    if (feedback_) responses(q).add_residual(q, residual);
  }

  double put_inner(const Vector& q, Vector& inner) const override {
    if (!feedback_) return 0;
    if (stage_.forces == ForceTime::at_end) {
      rod_.feedback()->set_own_part(feedback_->values_at(q), inner);
      return feedback_->fastest_rate();
    }
    const Elasticity at_end(rod_, stage_.step.end());
    rod_.feedback()->set_own_part(PlanarFeedback(rod_, stage_, stage_.step.end(), at_end, field_).values_at(q), inner);
    return 0;
  }

 protected:
  [[nodiscard]] Loads responses(const Vector& q) const {
    return responding_loads(rod_, feedback_->values_at(q), field_);
  }

  void add_pulls(const Vector& q, Vector& residual) const {
    for (const Block& pull : pulls_)
      residual.segment<8>(pull.row) += pull.values * (q - stage_.geometry).segment<8>(pull.column);
  }

  void add_load_tangent(const Vector& q, BlockMatrix& tangent) const {
    loads_.add_tangent(q, tangent);
    tangent.insert(tangent.end(), pulls_.begin(), pulls_.end());
    if (!feedback_) return;
    responses(q).add_tangent(q, tangent);
    feedback_->add_tangent(q, tangent);
  }

  /// Adds -F as the last step left it.
  void add_last_loads(const Surroundings& around, Vector& residual) const {
    Loads(rod_, around, stage_.step.start()).add_residual(stage_.start, residual);
    if (!feedback_) return;
    responding_loads(rod_, last_inner(), around.magnetic_field({.t = stage_.step.start()}))
        .add_residual(stage_.start, residual);
  }

  [[nodiscard]] Vector last_inner() const { return rod_.feedback()->own_part(stage_.inner_start); }

  /// A force's lever is taken at the stage's geometry. This moment makes up for the turn of a node from there.
  void add_pull(int node, double stiffness) {
    const Vec2 turn = Frame(stage_.geometry.segment<2>(node + 2)).angle_gradient();
    const int element = node == rod_.end_node(rod_end) ? node - node_coordinates : node;
    pulls_.push_back({element, element, ElementMatrix::Zero()});
    pulls_.back().values.block<2, 2>(node - element + 2, node - element + 2) = stiffness * turn * turn.transpose();
  }

  const Rod& rod_;
  const Stage& stage_;
  Elasticity plain_;
  Loads loads_;
  Vec2 field_ = Vec2::Zero();
  std::unique_ptr<FeedbackStep> feedback_;
  BlockMatrix pulls_;
};

class RigidRodForces final : public LoadedRod {
 public:
  RigidRodForces(const Rod& rod, const Stage& stage, const Surroundings& around) : LoadedRod(rod, stage, around) {
    if (stage.forces == ForceTime::at_end) make_up_for_lag(around);
  }

  void add_energy_gradient(const Vector& q, Vector& residual) const override { add_pulls(q, residual); }
  void add_tangent(const Vector& q, const Vector& /*last_iterate*/, BlockMatrix& tangent) const override {
    add_load_tangent(q, tangent);
  }

  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    if (feedback_ && stage_.forces == ForceTime::at_end) feedback_->add_tangent(q, tangent);
  }

 private:
  /// Loads that pull outwards stiffen the rod against turning, and its host too.
  void make_up_for_lag(const Surroundings& around) {
    const Vector& q = stage_.start;
    Vector against(q.size());
    against.segment(rod_.first_coordinate(), rod_.coordinates()).setZero();
    add_last_loads(around, against);
    const int anchor = rod_.node(rod_.anchor());
    double stiffness = 0;
    Vec2 force = Vec2::Zero();
    for (int k = 0; k <= rod_.elements(); ++k) {
      const int node = rod_.node(k);
      force -= against.segment<2>(node);
      stiffness -= against.segment<2>(node).dot(q.segment<2>(node) - q.segment<2>(anchor)) +
                   against.segment<2>(node + 2).dot(q.segment<2>(node + 2));
    }
    for (const EndSettings& end : rod_.settings().ends) {
      if (end.host)
        add_pull(end.host->first_coordinate,
                 force.dot(q.segment<2>(anchor) - q.segment<2>(end.host->first_coordinate)));
      if (end.support == Support::clamped && !end.host) return;
    }
    add_pull(anchor, stiffness);
  }
};

class ElasticRodForces final : public LoadedRod {
 public:
  ElasticRodForces(const Rod& rod, const Stage& stage, const Surroundings& around) : LoadedRod(rod, stage, around) {
    if (stage.forces == ForceTime::at_end) make_up_for_lags(around);
  }

  void add_energy_gradient(const Vector& q, Vector& residual) const override {
    const std::optional<Elasticity> responding = responding_at(q);
    (responding ? *responding : plain_).add_gradient(q, residual);
    add_pulls(q, residual);
  }

  void add_tangent(const Vector& q, const Vector& last_iterate, BlockMatrix& tangent) const override {
    const std::optional<Elasticity> responding = responding_at(q);
    const Elasticity& whole = responding ? *responding : plain_;
    whole.add_tangent(q, last_iterate.size() > 0 ? whole.tensions(q, last_iterate) : first_tensions(whole, q), tangent);
    add_load_tangent(q, tangent);
  }

  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    plain_.add_material_tangent(q, tangent);
    // Responses can be as stiff as the rod itself.
    if (feedback_ && stage_.forces == ForceTime::at_end) feedback_->add_tangent(q, tangent);
  }

  void add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const override {
    plain_.add_viscous_tangent(q, viscosity, tangent);
  }

 private:
  [[nodiscard]] std::optional<Elasticity> responding_at(const Vector& q) const {
    return feedback_ ? std::optional(plain_.responding(feedback_->values_at(q))) : std::nullopt;
  }

  [[nodiscard]] Elasticity last_elasticity() const {
    const Elasticity plain(rod_, stage_.step.start());
    return feedback_ ? plain.responding(last_inner()) : plain;
  }

  /// The medium's moment on a head, and a host's on a clamp, are taken at the stage's geometry. One that lags behind
  /// the angle stretches the rod's very end, which is soft, and a high order amplifies that from step to step. The last
  /// step's forces are good enough to take it out: each term here vanishes with the lag.
  void make_up_for_lags(const Surroundings& around) {
    const auto lags = [&](int end) {
      const EndSettings& tip = rod_.settings().ends[end];
      const bool is_clamped = tip.support == Support::clamped;
      return stage_.turns_heads && (tip.host ? is_clamped : tip.shape == EndShape::head && !is_clamped);
    };
    const auto matters = [&](int end) { return lags(end) || rod_.settings().ends[end].host; };
    if (!matters(rod_start) && !matters(rod_end)) return;
    const Vector& q = stage_.start;
    Vector resisted(q.size());
    resisted.segment(rod_.first_coordinate(), rod_.coordinates()).setZero();
    last_elasticity().add_gradient(q, resisted);
    add_last_loads(around, resisted);
    for (const int end : both_ends) {
      const int position = rod_.end_node(end);
      // A rod that pulls outwards stiffens its host against turning.
      if (const std::optional<Host>& host = rod_.settings().ends[end].host)
        add_pull(host->first_coordinate,
                 -resisted.segment<2>(position).dot(q.segment<2>(position) - q.segment<2>(host->first_coordinate)));
      if (!lags(end)) continue;
      loads_.add_turning(rod_.station_at(end * rod_.length()),
                         cross(q.segment<2>(position + 2), resisted.segment<2>(position + 2)), stage_.geometry);
    }
  }

  /// The first iterate is only a prediction. Where that stretches a stiff rod, the last step's tension is better.
  [[nodiscard]] Vector first_tensions(const Elasticity& whole, const Vector& q) const {
    Vector predicted = whole.tensions(q, q);
    Vector last = last_elasticity().tensions(stage_.start, stage_.start);
    return (predicted - last).norm() < 0.5 * last.norm() ? predicted : last;
  }
};

}  // namespace

std::unique_ptr<Forces> Rod::forces_in(const Surroundings& around, const Stage& stage) const {
  if (settings_.has_prescribed_shape) return std::make_unique<RigidRodForces>(*this, stage, around);
  return std::make_unique<ElasticRodForces>(*this, stage, around);
}

}  // namespace rodfsi
