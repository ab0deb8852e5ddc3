#include <map>

#include "core/time/lagrange.h"
#include "transport/field_error.h"
#include "transport/tracers/tracer_sets.h"
#include "transport/tracers/tracers.h"

namespace rodfsi {
namespace {

struct KnownFlow {
  double t = 0;
  Vector q;
  Vector flow;  ///< empty before a start or a jump
  static auto fields(auto& v) { return std::tie(v.t, v.q, v.flow); }
};

}  // namespace

namespace {

/// Within a step, the bodies and what drives the flow are polynomials through the last few steps.
class MeshlessTracers final : public TracerSets {
 public:
  using TracerSets::TracerSets;

  void serialize(Archive& archive) override {
    serialize_tracers(archive);
    archive.section("known flows", levels_);
  }

  void start(const Observation& now) override {
    if (set_out()) levels_ = {{.q = now.q}};
    require_sound(levels_.is_ordered() &&
                  std::ranges::all_of(levels_, [&](const KnownFlow& level) { return level.q.size() == now.q.size(); }));
  }

  StepReport attempt(const Observation& end) override {
    const auto timer = time();
    const int order = run().order;
    tried_levels_ = levels_;
    if (end.step.is_first() || order == 1) tried_levels_.front().flow.resize(0);
    tried_levels_.commit(end.step, {end.step.to, end.q, end.solved().flow}, std::min(most_field_levels, order + 1));

    move_all(end.step, false, Reader{this, end.step, background()});
    return {};
  }

  void commit(const Observation& end) override {
    TracerSets::commit(end);
    levels_ = tried_levels_;
  }

 private:
  struct Reader {
    const MeshlessTracers* tracers;
    const Step& step;
    Background behind;
    mutable std::map<double, std::unique_ptr<PointFlow>> flows;

    RecentFlow::Reading operator()(const Vec2& point, double share, CellHint& /*spot*/) const {
      std::unique_ptr<PointFlow>& flow = flows[share];
      if (!flow) flow = tracers->flow_at(std::lerp(step.from, step.to, share));
      const PointFlow::Reading found = flow->at(point);
      const Instant t = ambient_time(step, share, behind, tracers->run().order);
      return {found.velocity + behind.ambient.velocity(found.place, t), found.place};
    }
  };

  void retrace(std::vector<Tracer>& moved, double up_to) const override {
    move_within(moved, up_to, false, Reader{this, last_step(), background()});
  }

  [[nodiscard]] std::unique_ptr<PointFlow> flow_at(double t) const {
    const TimeLevels<KnownFlow>& levels = tried_levels_;
    const int of_bodies = even_levels(levels);
    int of_flows = 1;
    while (of_flows < of_bodies && levels[of_flows].flow.size() == levels[0].flow.size()) ++of_flows;
    return run().medium.point_flow(levels.extrapolate(t, of_bodies, &KnownFlow::q),
                                   levels.extrapolate(t, of_flows, &KnownFlow::flow));
  }

  TimeLevels<KnownFlow> levels_;
  TimeLevels<KnownFlow> tried_levels_;
};

}  // namespace

MakeField meshless_tracers_from(std::vector<PointSet> point_sets) {
  return [shared = std::make_shared<const std::vector<PointSet>>(std::move(point_sets))] {
    return std::make_unique<MeshlessTracers>(shared);
  };
}

}  // namespace rodfsi
