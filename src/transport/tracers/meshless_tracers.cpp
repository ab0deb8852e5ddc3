#include <map>

#include "core/lagrange.h"
#include "transport/pace.h"
#include "transport/tracers/swarm.h"
#include "transport/tracers/tracers.h"

namespace rodfsi {
namespace {

struct KnownFlow {
  double t = 0;
  Vector q;
  Vector flow;  ///< empty before a start or a jump
};

}  // namespace

template <>
struct Fields<KnownFlow> {
  static auto of(auto& v) { return std::tie(v.t, v.q, v.flow); }
};

namespace {

/// Within a step, the bodies and what drives the flow are polynomials through the last few steps.
class MeshlessTracers final : public Swarm {
 public:
  using Swarm::Swarm;

  void serialize(Archive& archive) override {
    serialize_tracers(archive);
    archive.section("known flows", levels_);
  }

  void start_meshless(const Voyage& voyage) override {
    order_ = voyage.order;
    if (set_out(voyage)) levels_ = {{.q = voyage.scene.initial}};
    require_sound(!levels_.empty() && std::all_of(levels_.begin(), levels_.end(), [&](const KnownFlow& level) {
      return level.q.size() == voyage.scene.initial.size();
    }));
  }

  void follow(const FlowStep& /*step*/) override {}

  void follow_meshless(const MeshlessStep& step) override {
    const auto timer = time();
    const Stride& stride = step.stride;
    if (!stride.is_smooth || order_ == 1) levels_ = {{levels_.front().t, levels_.front().q}};
    levels_.resize(std::min({length_of(levels_), RecentFlow::most_levels - 1, order_}));
    levels_.insert(levels_.begin(), {stride.t, stride.q, step.flow});

    std::map<double, std::unique_ptr<PointFlow>> flows;
    move_all(stride, false, [&](const Vec2& point, double share, Spot& /*spot*/) -> RecentFlow::Reading {
      std::unique_ptr<PointFlow>& flow = flows[share];
      if (!flow) flow = flow_at(step, share);
      const Vec2 wet = flow->in_fluid(point);
      return {flow->velocity(wet) +
                  step.background.ambient.velocity(wet, ambient_time(stride, share, step.background, order_)),
              wet};
    });
  }

 private:
  [[nodiscard]] std::unique_ptr<PointFlow> flow_at(const MeshlessStep& step, double share) const {
    const std::vector<double> times = times_of(levels_);
    const auto weights = [&](int count) {
      std::vector<double> all(count);
      lagrange_weights(std::span(times).first(count), std::lerp(times[1], times[0], share), all);
      return all;
    };
    const int of_bodies = even_levels(times);
    int of_flows = 1;
    while (of_flows < of_bodies && levels_[of_flows].flow.size() == step.flow.size()) ++of_flows;
    return step.flow_around(
        blend(levels_, weights(of_bodies), [](const KnownFlow& level) -> const Vector& { return level.q; }),
        blend(levels_, weights(of_flows), [](const KnownFlow& level) -> const Vector& { return level.flow; }));
  }

  int order_ = 1;
  std::vector<KnownFlow> levels_;  ///< newest first
};

}  // namespace

MakePassenger meshless_tracers_from(std::vector<Cloud> clouds) {
  return [shared = std::make_shared<const std::vector<Cloud>>(std::move(clouds))] {
    return std::make_unique<MeshlessTracers>(shared);
  };
}

}  // namespace rodfsi
