#include "transport/tracers/tracers.h"

#include "transport/tracers/tracer_sets.h"

namespace rodfsi {
namespace {

class Tracers final : public TracerSets {
 public:
  using TracerSets::TracerSets;

  void serialize(Archive& archive) override {
    serialize_tracers(archive);
    flow_.serialize(archive);
  }

  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const override {
    const auto fits = [&](const Tracer& tracer) {
      return tracer.spot.cell >= 0 && tracer.spot.cell < length_of(mesh.triangles);
    };
    require_sound(std::all_of(tracers().begin(), tracers().end(), fits), "its tracers do not fit the case");
    flow_.require_fit(mesh, coordinates);
  }

  void start(const Observation& /*now*/) override {
    flow_.start(run(), grid());
    if (set_out()) locate(grid());
  }

  /// They leave the steps as they are.
  StepReport attempt(const Observation& end) override {
    const auto timer = time();
    const FlowStep step = flow_step(end);
    flow_.attempt(step);
    move_all(end.step, true,
             [&](const Vec2& point, double share, CellHint& spot) { return flow_.read(step, point, share, spot); });
    return {};
  }

  void commit(const Observation& end) override {
    TracerSets::commit(end);
    flow_.commit();
    last_ = &end;
  }

  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    const auto timer = time();
    flow_.change_mesh(from, to);
    locate(to);
  }

 private:
  void retrace(std::vector<Tracer>& moved, double up_to) const override {
    const FlowStep step = flow_step(*last_);
    move_within(moved, up_to, true,
                [&](const Vec2& point, double share, CellHint& spot) { return flow_.read(step, point, share, spot); });
  }

  void locate(const FlowGrid& grid) {
    const MeshShape shape = grid.motion.shape(flow_.coordinates());
    const Locator locator(grid.mesh, shape);
    for_each_index(length_of(tracers()), 512, [&](int k) {
      const auto [cell, image] = locator.nearest(tracers()[k].position);
      tracers()[k].spot = {cell, grid.mesh.lattice.nearest(image - tracers()[k].position)};
    });
  }

  RecentFlow flow_;
  const Observation* last_ = nullptr;
};

}  // namespace

MakeField tracers_from(std::vector<PointSet> point_sets) {
  return [shared = std::make_shared<const std::vector<PointSet>>(std::move(point_sets))] {
    return std::make_unique<Tracers>(shared);
  };
}

}  // namespace rodfsi
