#include "rod/forces/elasticity.h"
#include "rod/forces/loads.h"

namespace rodfsi {
namespace {

class RodForces final : public BodyForces {
 public:
  RodForces(const Rod& rod, const Stage& stage, const Surroundings& around)
      : rod_(rod), stage_(stage), elasticity_(rod, stage.time()), loads_(rod, around, stage.time()) {
    if (stage.forces == Forces::at_end) make_up_for_lags(around);
  }

  void add_energy_gradient(const Vector& q, Vector& residual) const override {
    elasticity_.add_gradient(q, residual);
    for (const Block& pull : pulls_)
      residual.segment<8>(pull.row) += pull.values * (q - stage_.geometry).segment<8>(pull.column);
  }

  void add_loads(const Vector& q, Vector& residual) const override { loads_.add_residual(q, residual); }

  void add_tangent(const Vector& q, const Vector& last_iterate, BlockMatrix& tangent) const override {
    elasticity_.add_tangent(q, last_iterate.size() > 0 ? elasticity_.tensions(q, last_iterate) : first_tensions(q),
                            tangent);
    loads_.add_tangent(q, tangent);
    tangent.insert(tangent.end(), pulls_.begin(), pulls_.end());
  }

  void add_material_tangent(const Vector& q, BlockMatrix& tangent) const override {
    elasticity_.add_material_tangent(q, tangent);
  }

  void add_viscous_tangent(const Vector& q, double viscosity, BlockMatrix& tangent) const override {
    elasticity_.add_viscous_tangent(q, viscosity, tangent);
  }

 private:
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
    Elasticity(rod_, stage_.start_time).add_gradient(q, resisted);
    Loads(rod_, around, stage_.start_time).add_residual(q, resisted);
    for (const int end : both_ends) {
      const int position = rod_.end_node(end);
      if (const std::optional<Host>& host = rod_.settings().ends[end].host)
        add_pull(host->first_coordinate, position, -resisted.segment<2>(position));
      if (!lags(end)) continue;
      loads_.add_turning(rod_.station_at(end * rod_.length()),
                         cross(q.segment<2>(position + 2), resisted.segment<2>(position + 2)), stage_.geometry);
    }
  }

  /// The lever of the rod's force on its host lags too. A rod that pulls outwards stiffens the host against turning.
  void add_pull(int host, int position, const Vec2& force) {
    const Vec2 turn = Frame(stage_.geometry.segment<2>(host + 2)).angle_gradient();
    pulls_.push_back({host, host, ElementMatrix::Zero()});
    pulls_.back().values.block<2, 2>(2, 2) =
        force.dot(stage_.start.segment<2>(position) - stage_.start.segment<2>(host)) * turn * turn.transpose();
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
  BlockMatrix pulls_;
};

}  // namespace

std::unique_ptr<BodyForces> Rod::forces(const Stage& stage, const Surroundings& around) const {
  return std::make_unique<RodForces>(*this, stage, around);
}

}  // namespace rodfsi
