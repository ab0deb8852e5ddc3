#include "transport/tracers/tracer_sets.h"

#include <fmt/format.h>

#include "core/wording.h"

namespace rodfsi {
namespace {

constexpr double stuck_time = 0.05;  // of the run so far
constexpr double most_stuck = 0.01;  // of a set; fewer pass that close by chance

}  // namespace

TracerSets::TracerSets(std::shared_ptr<const std::vector<PointSet>> point_sets) : sets_(std::move(point_sets)) {
  for (const PointSet& points : *sets_) starts_.push_back(starts_.back() + length_of(points.positions));
}

void TracerSets::serialize_tracers(Archive& archive) {
  archive.section("tracers", tracers_);
  require_sound(length_of(tracers_) == starts_.back(), "its tracers do not fit the case");
}

bool TracerSets::set_out() {
  const Scene& scene = run().scene;
  length_ = scene.domain.loops.empty() ? scene.greatest_size() : usual_length(scene);
  const bool is_start = tracers_.empty();
  for (int set = 0; set < length_of(*sets_) && is_start; ++set) {
    for (const Vec2& position : (*sets_)[set].positions) tracers_.push_back({position});
  }
  tried_ = tracers_;
  return is_start;
}

void TracerSets::add_own_columns(Columns& columns) const {
  for (int set = 0; set < length_of(*sets_); ++set) {
    const Columns::Owner owner{"TRACERS", (*sets_)[set].name};
    columns.add_pair(owner, "mean", "the mean position of those that have not gone", [this, set] {
      const auto [sum, count] = sum_of(set);
      return count > 0 ? std::optional<Vec2>(sum / count) : std::nullopt;
    });
    columns.add(
        owner, "count", "how many have not gone", [this, set] { return sum_of(set).second; }, Timing::held);
  }
}

std::vector<Warning> TracerSets::warnings() const {
  std::vector<Warning> found;
  for (int set = 0; set < length_of(*sets_); ++set) {
    const auto is_stuck = [&](const Tracer& tracer) {
      return !tracer.is_gone && tracer.last_free >= 0 && tracer.last_free < (1 - stuck_time) * step_.to;
    };
    const auto stuck = std::count_if(tracers_.begin() + starts_[set], tracers_.begin() + starts_[set + 1], is_stuck);
    if (static_cast<double>(stuck) <= most_stuck * (starts_[set + 1] - starts_[set])) continue;
    const std::string& name = (*sets_)[set].name;
    found.push_back(
        {"stuck tracers " + name,
         fmt::format(
             "tracers of {} have settled on a surface, as they do where the flow runs into it, or at a corner where a "
             "wall's velocity jumps; smooth such a jump, since no mesh follows the paths through it",
             quote(name))});
  }
  return found;
}

void TracerSets::add_point_sets(std::vector<PointSet>& point_sets, FrameTime moment) const {
  std::vector<Tracer> within;
  if (moment.order > 0) retrace(within = before_, (moment.t - step_.from) / step_.dt());
  const std::vector<Tracer>& shown = moment.order > 0 ? within : tracers_;
  for (int set = 0; set < length_of(*sets_); ++set) {
    PointSet& points = point_sets.emplace_back((*sets_)[set]);
    for (int k = 0; k < length_of(points.positions) && !moment.is_start; ++k) {
      points.positions[k] = shown[starts_[set] + k].position;
      points.is_gone[k] = shown[starts_[set] + k].is_gone;
    }
  }
}

std::pair<Vec2, int> TracerSets::sum_of(int set) const {
  Vec2 sum = Vec2::Zero();
  int count = 0;
  for (int k = starts_[set]; k < starts_[set + 1]; ++k) {
    if (tried_[k].is_gone) continue;
    sum += tried_[k].position;
    ++count;
  }
  return {sum, count};
}

}  // namespace rodfsi
