#include "transport/tracers/swarm.h"

#include <fmt/format.h>

#include "core/wording.h"

namespace rodfsi {
namespace {

constexpr double stuck_time = 0.05;  // of the run so far
constexpr double most_stuck = 0.01;  // of a set; fewer pass that close by chance

}  // namespace

Swarm::Swarm(std::shared_ptr<const std::vector<Cloud>> clouds) : clouds_(std::move(clouds)) {
  for (const Cloud& cloud : *clouds_) starts_.push_back(starts_.back() + length_of(cloud.positions));
}

void Swarm::serialize_tracers(Archive& archive) {
  archive.section("tracers", tracers_);
  require_sound(length_of(tracers_) == starts_.back(), "its tracers do not fit the case");
}

bool Swarm::set_out(const Voyage& voyage) {
  timers_ = &voyage.timers;
  tolerance_ = voyage.tolerance;
  length_ = voyage.scene.domain.loops.empty() ? voyage.scene.greatest_size() : usual_length(voyage.scene);
  if (!tracers_.empty()) return false;
  for (const Cloud& cloud : *clouds_) {
    for (const Vec2& position : cloud.positions) tracers_.push_back({position});
  }
  return true;
}

void Swarm::add_columns(Columns& columns) const {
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

std::vector<Warning> Swarm::warnings() const {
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

void Swarm::add_clouds(std::vector<Cloud>& clouds, Moment moment) const {
  for (int set = 0; set < length_of(*clouds_); ++set) {
    Cloud& cloud = clouds.emplace_back((*clouds_)[set]);
    for (int k = 0; k < length_of(cloud.positions) && moment == Moment::now; ++k) {
      cloud.positions[k] = tracers_[starts_[set] + k].position;
      cloud.is_gone[k] = tracers_[starts_[set] + k].is_gone;
    }
  }
}

std::pair<Vec2, int> Swarm::sum_of(int set) const {
  Vec2 sum = Vec2::Zero();
  int count = 0;
  for (int k = starts_[set]; k < starts_[set + 1]; ++k) {
    if (tracers_[k].is_gone) continue;
    sum += tracers_[k].position;
    ++count;
  }
  return {sum, count};
}

}  // namespace rodfsi
