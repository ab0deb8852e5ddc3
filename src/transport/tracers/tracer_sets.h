#pragma once

#include "core/threads.h"
#include "transport/tracers/recent_flow.h"

namespace rodfsi {

struct Tracer {
  Vec2 position;
  CellHint spot;
  bool is_gone = false;
  double last_free = -1;  ///< the last time at which it was off the boundary, if it ever was
  static auto fields(auto& v) { return std::tie(v.position, v.spot.cell, v.spot.shift, v.is_gone, v.last_free); }
};

/// The sets of tracers, and how one takes a step, in whatever flow.
class TracerSets : public TransportedField {
 public:
  explicit TracerSets(std::shared_ptr<const std::vector<PointSet>> point_sets);

  void commit(const Observation& end) override {
    before_ = std::exchange(tracers_, tried_);
    step_ = end.step;
  }
  [[nodiscard]] std::vector<Warning> warnings() const final;
  void add_point_sets(std::vector<PointSet>& point_sets, FrameTime moment) const final;

 protected:
  void add_own_columns(Columns& columns) const final;
  /// Takes the tracers from the start of the last step to a share of it, by move_within().
  virtual void retrace(std::vector<Tracer>& tracers, double share) const = 0;
  void serialize_tracers(Archive& archive);
  /// Returns whether they are at their start, and not loaded.
  bool set_out();
  [[nodiscard]] Timers::Scope time() const { return run().timers.time("tracers"); }
  [[nodiscard]] std::vector<Tracer>& tracers() { return tracers_; }
  [[nodiscard]] const std::vector<Tracer>& tracers() const { return tracers_; }

  /// read(point, share of the step, spot) gives a RecentFlow::Reading.
  template <class Read>
  void move_all(const Step& step, bool may_use_threads, const Read& read) {
    tried_ = tracers_;
    end_velocities_.resize(tracers_.size());
    for_each_index(length_of(tracers_), may_use_threads ? 512 : length_of(tracers_),
                   [&](int k) { end_velocities_[k] = move(tried_[k], step, 1, read); });
  }

  /// A tracer that took the step in one part has a cubic for its path. The others go the way again.
  template <class Read>
  void move_within(std::vector<Tracer>& tracers, double u, bool may_use_threads, const Read& read) const {
    for_each_index(length_of(tracers), may_use_threads ? 512 : length_of(tracers), [&](int k) {
      const std::optional<Mat2>& velocities = end_velocities_[k];
      if (!velocities) {
        move(tracers[k], step_, u, read);
        return;
      }
      tracers[k].position += u * u * (3 - 2 * u) * (tracers_[k].position - tracers[k].position) +
                             step_.dt() * u * (1 - u) * (*velocities * Vec2(1 - u, -u));
    });
  }
  [[nodiscard]] const Step& last_step() const { return step_; }

 private:
  /// Shares of a step. At a boundary a part need not be shorter than the first.
  static constexpr double part_at_boundary = 1.0 / 256;
  static constexpr double shortest_part = 1e-7;
  /// A longer part could miss what the cells between its stages hold.
  static constexpr int most_hops = 6;
  static constexpr double most_depth = 0.02;

  [[nodiscard]] std::pair<Vec2, int> sum_of(int set) const;

  /// By the classical Runge-Kutta method, in as many parts as it needs. A fifth stage tells the error.
  /// It goes up to a share of the step. If one part clear of the boundary does, it returns the velocities at both ends.
  template <class Read>
  std::optional<Mat2> move(Tracer& tracer, const Step& step, double up_to, const Read& read) const {
    if (tracer.is_gone) return std::nullopt;
    Vec2 first = read(tracer.position, 0, tracer.spot).velocity;
    for (double done = 0, part = 1; done < up_to && !tracer.is_gone;) {
      part = std::min(part, up_to - done);
      const double dt = part * step.dt();
      CellHint spot = tracer.spot;
      RecentFlow::Reading last;
      int hops = 0;
      double depth = 0;
      const auto stage = [&](const Vec2& velocity, double share) {
        last = read(tracer.position + share * dt * velocity, done + share * part, spot);
        hops = std::max(hops, last.hops);
        depth = std::max(depth, last.has_left ? infinity : last.depth);
        return last.velocity;
      };
      const Vec2 second = stage(first, 0.5);
      const Vec2 third = stage(second, 0.5);
      const Vec2 fourth = stage(third, 1);
      const Vec2 mean = (first + 2 * (second + third) + fourth) / 6;
      const double error = (stage(mean, 1) - fourth).norm() / 6;
      const double allowed = run().tolerance * (mean.norm() + 1e-3 * length_ / step.dt());
      const bool is_rough = error > allowed || hops > most_hops;
      if ((is_rough && part > shortest_part) || (depth > most_depth && part > part_at_boundary)) {
        part /= 2;
        continue;
      }
      tracer = {last.in_fluid, spot, last.has_left, last.is_at_boundary ? tracer.last_free : step.to};
      if (part == 1 && depth == 0 && !last.is_at_boundary) return (Mat2() << first, last.velocity).finished();
      first = last.velocity;
      done += part;
      if (8 * error < allowed && 2 * hops < most_hops) part *= 2;
    }
    return std::nullopt;
  }

  std::shared_ptr<const std::vector<PointSet>> sets_;
  std::vector<int> starts_{0};  ///< of each set among the tracers, and then their number
  double length_ = 0;
  Step step_;  ///< the last, like the next two
  std::vector<Tracer> before_;
  std::vector<std::optional<Mat2>> end_velocities_;
  std::vector<Tracer> tracers_;
  std::vector<Tracer> tried_;
};

}  // namespace rodfsi
