#include "transport/tracers/tracers.h"

#include <algorithm>

#include <fmt/format.h>
#include "core/threads.h"
#include "core/wording.h"
#include "transport/tracers/recent_flow.h"

namespace rodfsi {

namespace {

struct Tracer {
  Vec2 position;
  Spot spot;
  bool is_gone = false;
  double last_free = -1;  ///< the last time at which it was off the boundary, if it ever was
};

}  // namespace

template <>
struct Fields<Tracer> {
  static auto of(auto& v) { return std::tie(v.position, v.spot.cell, v.spot.shift, v.is_gone, v.last_free); }
};

namespace {

/// Shares of a step. At a boundary a part need not be shorter than the first.
constexpr double part_at_boundary = 1.0 / 256;
constexpr double shortest_part = 1e-7;
/// A longer part could miss what the cells between its stages hold.
constexpr int most_hops = 6;
constexpr double most_depth = 0.02;
constexpr double stuck_time = 0.05;  // of the run so far
constexpr double most_stuck = 0.01;  // of a set; fewer pass that close by chance

class Tracers final : public Passenger {
 public:
  explicit Tracers(std::shared_ptr<const std::vector<Cloud>> clouds) : clouds_(std::move(clouds)) {
    for (const Cloud& cloud : *clouds_) starts_.push_back(starts_.back() + length_of(cloud.positions));
  }

  void serialize(Archive& archive) override {
    archive.section("tracers", tracers_);
    flow_.serialize(archive);
  }

  void require_fit(const Mesh& mesh, Eigen::Index coordinates) const override {
    const auto fits = [&](const Tracer& tracer) {
      return tracer.spot.cell >= 0 && tracer.spot.cell < length_of(mesh.triangles);
    };
    require_sound(length_of(tracers_) == starts_.back() && std::all_of(tracers_.begin(), tracers_.end(), fits),
                  "its tracers do not fit the case");
    flow_.require_fit(mesh, coordinates);
  }

  void start(const Voyage& voyage, const FlowGrid& grid) override {
    timers_ = &voyage.timers;
    tolerance_ = voyage.tolerance;
    length_ = usual_length(voyage.scene);
    flow_.start(voyage, grid);
    if (!tracers_.empty()) return;
    for (const Cloud& cloud : *clouds_) {
      for (const Vec2& position : cloud.positions) tracers_.push_back({position});
    }
    locate(grid);
  }

  /// They leave the steps as they are.
  Verdict attempt(const FlowStep& step) override {
    const auto timer = timers_->time("tracers");
    tried_ = CarryingFlow(step);
    return {};
  }

  void follow(const FlowStep& step) override {
    const auto timer = timers_->time("tracers");
    t_ = step.stride.t;
    flow_.add_step(step, std::move(tried_));
    // A formula serves only one thread.
    const int least = step.background.ambient.is_zero() ? 512 : length_of(tracers_);
    for_each_index(length_of(tracers_), least, [&](int k) { move(tracers_[k], step); });
  }

  void change_mesh(const FlowGrid& from, const FlowGrid& to) override {
    const auto timer = timers_->time("tracers");
    flow_.change_mesh(from, to);
    locate(to);
  }

  void add_columns(Columns& columns) const override {
    for (int set = 0; set < length_of(*clouds_); ++set) {
      const Columns::Owner owner{"TRACERS", (*clouds_)[set].name, 3};
      columns.add_pair(owner, "mean", "the mean position of those that have not gone", [this, set] {
        const auto [sum, count] = sum_of(set);
        return count > 0 ? std::optional<Vec2>(sum / count) : std::nullopt;
      });
      columns.add(
          owner, "count", "how many have not gone", [this, set] { return sum_of(set).second; }, Timing::held);
    }
  }

  [[nodiscard]] std::vector<Warning> warnings() const override {
    std::vector<Warning> found;
    for (int set = 0; set < length_of(*clouds_); ++set) {
      const auto is_stuck = [&](const Tracer& tracer) {
        return !tracer.is_gone && tracer.last_free >= 0 && tracer.last_free < (1 - stuck_time) * t_;
      };
      const auto stuck = std::count_if(tracers_.begin() + starts_[set], tracers_.begin() + starts_[set + 1], is_stuck);
      if (static_cast<double>(stuck) <= most_stuck * (starts_[set + 1] - starts_[set])) continue;
      const std::string& name = (*clouds_)[set].name;
      found.push_back(
          {"stuck tracers " + name,
           fmt::format(
               "tracers of {} have settled on a surface. Unless the flow runs into it there, that is the mesh's error, "
               "which is largest where a wall's velocity jumps; raise 'mesh.refinement', or smooth that jump",
               quote(name))});
    }
    return found;
  }

  void add_clouds(std::vector<Cloud>& clouds, Moment moment) const override {
    for (int set = 0; set < length_of(*clouds_); ++set) {
      Cloud& cloud = clouds.emplace_back((*clouds_)[set]);
      for (int k = 0; k < length_of(cloud.positions) && moment == Moment::now; ++k) {
        cloud.positions[k] = tracers_[starts_[set] + k].position;
        cloud.is_gone[k] = tracers_[starts_[set] + k].is_gone;
      }
    }
  }

 private:
  [[nodiscard]] std::pair<Vec2, int> sum_of(int set) const {
    Vec2 sum = Vec2::Zero();
    int count = 0;
    for (int k = starts_[set]; k < starts_[set + 1]; ++k) {
      if (tracers_[k].is_gone) continue;
      sum += tracers_[k].position;
      ++count;
    }
    return {sum, count};
  }

  void locate(const FlowGrid& grid) {
    const MeshShape shape = grid.motion.shape(flow_.coordinates());
    const Locator locator(grid.mesh, shape);
    for_each_index(length_of(tracers_), 512, [&](int k) {
      const auto [cell, image] = locator.nearest(tracers_[k].position);
      tracers_[k].spot = {cell, grid.mesh.lattice.nearest(image - tracers_[k].position)};
    });
  }

  /// By the classical Runge-Kutta method, in as many parts as it needs. A fifth stage tells the error.
  void move(Tracer& tracer, const FlowStep& step) const {
    if (tracer.is_gone) return;
    Vec2 first = flow_.read(step, tracer.position, 0, tracer.spot).velocity;
    for (double done = 0, part = 1; done < 1 && !tracer.is_gone;) {
      part = std::min(part, 1 - done);
      const double dt = part * step.stride.dt;
      Spot spot = tracer.spot;
      RecentFlow::Reading last;
      int hops = 0;
      double depth = 0;
      const auto stage = [&](const Vec2& velocity, double share) {
        last = flow_.read(step, tracer.position + share * dt * velocity, done + share * part, spot);
        hops = std::max(hops, last.hops);
        depth = std::max(depth, last.has_left ? infinity : last.depth);
        return last.velocity;
      };
      const Vec2 second = stage(first, 0.5);
      const Vec2 third = stage(second, 0.5);
      const Vec2 fourth = stage(third, 1);
      const Vec2 mean = (first + 2 * (second + third) + fourth) / 6;
      const double error = (stage(mean, 1) - fourth).norm() / 6;
      const double allowed = tolerance_ * (mean.norm() + 1e-3 * length_ / step.stride.dt);
      const bool is_rough = error > allowed || hops > most_hops;
      if ((is_rough && part > shortest_part) || (depth > most_depth && part > part_at_boundary)) {
        part /= 2;
        continue;
      }
      tracer = {last.in_fluid, spot, last.has_left, last.is_at_boundary ? tracer.last_free : step.stride.t};
      first = last.velocity;
      done += part;
      if (8 * error < allowed && 2 * hops < most_hops) part *= 2;
    }
  }

  std::shared_ptr<const std::vector<Cloud>> clouds_;
  std::vector<int> starts_{0};  ///< of each set among the tracers, and then their number
  Timers* timers_ = nullptr;
  double tolerance_ = 0;
  double length_ = 0;
  double t_ = 0;
  std::vector<Tracer> tracers_;
  RecentFlow flow_;
  CarryingFlow tried_;
};

}  // namespace

MakePassenger tracers_from(std::vector<Cloud> clouds) {
  return [shared = std::make_shared<const std::vector<Cloud>>(std::move(clouds))] {
    return std::make_unique<Tracers>(shared);
  };
}

}  // namespace rodfsi
